# Capability 3: a call takes its arguments from the question and from earlier results, by name.
hops:
  - ask: How many people live in the country whose capital is {capital}?
    calls: get_country_by_capital > get_population
  - ask: What is the capital of the neighbour with which {country} shares its longest border?
    calls: get_longest_border_neighbour > get_capital
  - ask: What is the area of the neighbour that has the shortest border with {country}?
    calls: get_shortest_border_neighbour > get_area
  - ask: Which city is the capital of the most populous country in {region}?
    calls: get_most_populous_country > get_capital
  - ask: What is the life expectancy in the largest country of {region} by area?
    calls: get_largest_country > get_life_expectancy
  - ask: Which countries border the one that is governed from {capital}?
    calls: get_country_by_capital > get_neighbours
  - ask: What is the median age in the fastest-growing country of {region}?
    calls: get_fastest_growing_country > get_median_age
  - ask: How many countries are there in the world region that {country} belongs to?
    calls: get_region > get_region_country_count
  - ask: Take the country whose capital is {capital}. How many people live in the neighbour it shares its longest border with?
    calls: get_country_by_capital > get_longest_border_neighbour > get_population
  - ask: What is the capital of the smallest country, by area, in the same world region as {country}?
    calls: get_region > get_smallest_country > get_capital
  - ask: How long is the coastline of the country with {capital} as its capital?
    calls: get_country_by_capital > get_coastline
  - ask: What is the population density of the most forested country in {region}, measured by share of land?
    calls: get_most_forested_country > get_population_density
  - ask: What is the total population of the world region where the capital {capital} lies?
    calls: get_country_by_capital > get_region > get_region_population
  - ask: How many land neighbours does the country governed from {capital} have?
    calls: get_country_by_capital > get_neighbour_count
  - ask: What share of the land is forest in the country that {country} has its longest border with?
    calls: get_longest_border_neighbour > get_forest_percent
