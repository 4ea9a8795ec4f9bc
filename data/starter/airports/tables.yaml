# Capability 1: the starting tables that are joins, and the chains of steps.
tables:
  places: airports.nation_code = nations.nation_code

table_chains:
  - ask: How many {size:lower} airports in {continent} lie above {elevation_ft:grouped} feet?
    table: places
    steps: where nations_continent equal_to {continent} > where airports_size equal_to {size} > where airports_elevation_ft greater_than {elevation_ft} > count airports_iata_code
  - ask: What are the IATA codes of the three highest airports in {country}?
    table: places
    steps: where nations_country equal_to {country} > sort airports_elevation_ft down > top airports_iata_code 3
  - ask: Which {size:lower} airport in {country} is furthest west?
    table: places
    steps: where nations_country equal_to {country} > where airports_size equal_to {size} > sort airports_longitude up > top airports_airport_name
    pick: SELECT country FROM nations WHERE country IN ('Spain', 'Italy', 'India', 'Japan', 'Brazil', 'Mexico', 'Turkey', 'Germany', 'Sweden')
  - ask: How many airports in {country} have "{word}" in their name?
    table: places
    steps: where nations_country equal_to {country} > where airports_airport_name contains {word} > count airports_airport_name
  - ask: In how many different states or provinces of {country} is there an airport?
    table: places
    steps: where nations_country equal_to {country} > where airports_region not_equal_to null > count airports_region distinct
  - ask: How many countries in {continent} have an airport north of {latitude} degrees north?
    table: places
    steps: where nations_continent equal_to {continent} > where airports_latitude greater_than {latitude} > count nations_country distinct
  - ask: How many feet of elevation lie between the highest and the lowest airport of {country}?
    table: places
    steps: where nations_country equal_to {country} > max airports_elevation_ft > min airports_elevation_ft > subtract
  - ask: Which airport in {continent} that is classed as {size:lower} is nearest to the equator?
    table: places
    steps: where nations_continent equal_to {continent} > where airports_size equal_to {size} > abs airports_latitude > sort airports_latitude up > top airports_airport_name
  - ask: What percentage of the airports in {country} are large?
    table: places
    steps: where nations_country equal_to {country} > where airports_size equal_to Large > count airports_iata_code > from 1 > count airports_iata_code > divide > multiply 100
  - ask: How many airports above {elevation_ft:grouped} feet do {country} and {other_country} have together?
    table: places
    steps: where airports_elevation_ft greater_than {elevation_ft} > where nations_country equal_to {country} > from 1 > where nations_country equal_to {other_country} > stack > count airports_iata_code
  - ask: What is the mean elevation in feet of the airports in {region}?
    table: airports
    steps: where region equal_to {region} > mean elevation_ft
  - ask: Give the IATA codes of the large airports in {region}.
    table: airports
    steps: where region equal_to {region} > where size equal_to Large > list iata_code
  - ask: How many airports in {region} are at {elevation_ft:grouped} feet or lower?
    table: airports
    steps: where region equal_to {region} > where elevation_ft less_than_equal_to {elevation_ft} > count iata_code
