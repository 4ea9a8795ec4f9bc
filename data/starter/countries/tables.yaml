# Capability 1: the starting tables that are joins, and the chains of steps.
tables:
  frontiers: countries.country_id = borders.country_id

table_chains:
  - ask: How many countries in {region} have a life expectancy above {years} years?
    table: countries
    steps: where region equal_to {region} > where life_expectancy greater_than {years} > count country
  - ask: Among countries with more than {population:grouped} people, which one in {region} has the lowest median age?
    table: countries
    steps: where region equal_to {region} > where population greater_than {population} > sort median_age up > top country
  - ask: What is the combined population of the countries in {region} that are smaller than {area_km2:grouped} square kilometres?
    table: countries
    steps: where region equal_to {region} > where area_km2 less_than {area_km2} > sum population
  - ask: Which three countries in {region} have the longest coastlines?
    table: countries
    steps: where region equal_to {region} > sort coastline_km down > top country 3
  - ask: Of the countries whose name begins with {letter}, which has the largest area?
    table: countries
    steps: where country like {letter}% > sort area_km2 down > top country
  - ask: What is the mean life expectancy of the countries in {region} where forest covers at least {percent}% of the land?
    table: countries
    steps: where region equal_to {region} > where forest_percent greater_than_equal_to {percent} > mean life_expectancy
  - ask: By how many years do the highest and the lowest median age in {region} differ?
    table: countries
    steps: where region equal_to {region} > max median_age > min median_age > subtract
  - ask: How many people per square kilometre live in {region} as a whole?
    table: countries
    steps: where region equal_to {region} > sum population > sum area_km2 > divide
  - ask: Which country in {region} has the most stable population, with a growth rate closest to zero?
    table: countries
    steps: where region equal_to {region} > abs growth_percent > sort growth_percent up > top country
  - ask: How many capitals in {region} start with the letter {letter}?
    table: countries
    steps: where region equal_to {region} > substring capital 0 1 > where capital equal_to {letter} > count capital
  - ask: What is the joint population of {country} and {other_country}?
    table: countries
    steps: where country equal_to {country} > from 0 > where country equal_to {other_country} > stack > sum population
  - ask: Which neighbours share more than {length_km:grouped} km of border with {country}?
    table: frontiers
    steps: where countries_country equal_to {country} > where borders_length_km greater_than {length_km} > list borders_neighbour
  - ask: What percentage of {country}'s land border does its longest single border make up?
    table: frontiers
    steps: where countries_country equal_to {country} > max borders_length_km > sum borders_length_km > divide > multiply 100
    pick: SELECT country FROM frontiers WHERE country NOT GLOB '* *' GROUP BY 1 HAVING COUNT(*) > 2
  - ask: How many different countries in {region} have a land border longer than {length_km:grouped} km with some neighbour?
    table: frontiers
    steps: where countries_region equal_to {region} > where borders_length_km greater_than {length_km} > count countries_country distinct
