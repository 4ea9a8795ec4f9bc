# Each tool, and the capability 2 questions that it answers.
tools:
  get_capital:
    does: The capital city on a country's record.
    one: SELECT capital FROM countries WHERE country = :country
    ask: Where does the government of {country} sit?
  get_population:
    does: The number of inhabitants on a country's record.
    one: SELECT population FROM countries WHERE country = :country
    ask: How many people live in {country}?
  get_area:
    does: The total area in square kilometres on a country's record.
    one: SELECT area_km2 FROM countries WHERE country = :country
    ask: How many square kilometres does {country} cover?
  get_coastline:
    does: The length of the coastline in kilometres on a country's record.
    one: SELECT coastline_km FROM countries WHERE country = :country
    ask: How many kilometres of shore does {country} have?
  get_forest_percent:
    does: The percentage of land under forest on a country's record.
    one: SELECT forest_percent FROM countries WHERE country = :country
    ask: How much of {country}'s land is wooded?
  get_life_expectancy:
    does: The life expectancy at birth in years on a country's record.
    one: SELECT life_expectancy FROM countries WHERE country = :country
    ask: To what age can a baby born in {country} expect to live?
  get_median_age:
    does: The median age in years on a country's record.
    one: SELECT median_age FROM countries WHERE country = :country
    ask: Half the people of {country} are older than what age?
  get_growth_percent:
    does: The yearly population growth in percent on a country's record.
    one: SELECT growth_percent FROM countries WHERE country = :country
    ask: At what annual rate is the population of {country} changing?
  get_region:
    does: The world region on a country's record.
    one: SELECT region FROM countries WHERE country = :country
    ask: In which part of the world does the Factbook place {country}?
  get_country_by_capital:
    does: The country whose record has a given capital city.
    one: SELECT country FROM countries WHERE capital = :capital
    ask: Which nation is governed from {capital}?
  get_population_density:
    does: Inhabitants per square kilometre for a country.
    one: SELECT ROUND(1.0 * population / area_km2, 1) AS people_per_km2 FROM countries WHERE country = :country
    ask: How densely populated is {country}?
  get_neighbours:
    does: Names of everything that shares a land border with a country.
    all: SELECT neighbour FROM frontiers WHERE country = :country
    ask: Which countries adjoin {country} by land?
  get_neighbour_count:
    does: Number of land neighbours of a country.
    one: SELECT COUNT(*) AS neighbour_count FROM frontiers WHERE country = :country
    ask: On how many other countries does {country} border?
  get_longest_border_neighbour:
    does: The neighbour ranked first by length of shared border.
    one: SELECT neighbour AS country FROM frontiers WHERE country = :country ORDER BY length_km DESC LIMIT 1
    ask: With whom does {country} have its longest frontier?
  get_shortest_border_neighbour:
    does: The neighbour ranked last by length of shared border.
    one: SELECT neighbour AS country FROM frontiers WHERE country = :country ORDER BY length_km LIMIT 1
  get_border_length:
    does: Kilometres of land border between a country and one neighbour.
    one: SELECT length_km FROM frontiers WHERE country = :country AND neighbour = :neighbour
    ask: How long is {country}'s frontier with {neighbour}?
    pick: SELECT country, neighbour FROM frontiers WHERE country || neighbour NOT GLOB '* *' AND 'Netherlands' NOT IN (country, neighbour)
  get_total_border_length:
    does: Kilometres of land border of a country, summed over its neighbours.
    one: SELECT ROUND(SUM(length_km)) AS total_length_km FROM frontiers WHERE country = :country
  get_most_populous_country:
    does: The country ranked first by inhabitants within a region.
    one: SELECT country FROM countries WHERE region = :region ORDER BY population DESC LIMIT 1
    ask: Which country in {region} is home to the most people?
  get_least_populous_country:
    does: The country ranked last by inhabitants within a region.
    one: SELECT country FROM countries WHERE region = :region ORDER BY population LIMIT 1
  get_largest_country:
    does: The country ranked first by area within a region.
    one: SELECT country FROM countries WHERE region = :region ORDER BY area_km2 DESC LIMIT 1
    ask: What is the biggest country in {region} by territory?
  get_smallest_country:
    does: The country ranked last by area within a region.
    one: SELECT country FROM countries WHERE region = :region ORDER BY area_km2 LIMIT 1
  get_longest_lived_country:
    does: The country ranked first by life expectancy within a region.
    one: SELECT country FROM countries WHERE region = :region ORDER BY life_expectancy DESC LIMIT 1
    ask: In which country of {region} do people live longest?
  get_most_forested_country:
    does: The country ranked first by share of forest within a region.
    one: SELECT country FROM countries WHERE region = :region ORDER BY forest_percent DESC LIMIT 1
  get_fastest_growing_country:
    does: The country ranked first by population growth within a region.
    one: SELECT country FROM countries WHERE region = :region ORDER BY growth_percent DESC LIMIT 1
    ask: Whose population is rising quickest in {region}?
  get_top_countries_by_population:
    does: A region's countries ranked by inhabitants, with their figures.
    all: SELECT country, population FROM countries WHERE region = :region ORDER BY population DESC LIMIT :limit
    ask: Which {limit} countries in {region} have the most people, and how many has each?
  get_region_population:
    does: Inhabitants of a region, summed over its countries.
    one: SELECT SUM(population) AS total_population FROM countries WHERE region = :region
    ask: How many people do the countries of {region} have between them?
  get_region_country_count:
    does: Number of countries in a region.
    one: SELECT COUNT(*) AS country_count FROM countries WHERE region = :region
  get_landlocked_country_count:
    does: Number of a region's countries whose coastline is zero.
    one: SELECT COUNT(*) AS country_count FROM countries WHERE region = :region AND coastline_km = 0
    ask: How many countries in {region} have no access to the sea?
  get_country_count_above_population:
    does: Number of a region's countries whose inhabitants exceed a threshold.
    one: SELECT COUNT(*) AS country_count FROM countries WHERE region = :region AND population > :population
    ask: In {region}, how many countries have over {population:grouped} people?
  get_country_count_above_area:
    does: Number of a region's countries whose area exceeds a threshold.
    one: SELECT COUNT(*) AS country_count FROM countries WHERE region = :region AND area_km2 > :area_km2
