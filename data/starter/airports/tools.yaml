# Each tool, and the capability 2 questions that it answers.
tools:
  get_airport_iata_code:
    does: The IATA code on an airport's record.
    one: SELECT iata_code FROM places WHERE airport_name = :airport_name
    ask: Which three letters are printed on luggage tags for {airport_name}?
  get_airport_elevation:
    does: The elevation in feet on an airport's record.
    one: SELECT elevation_ft FROM places WHERE airport_name = :airport_name
    ask: How far above sea level is {airport_name}, in feet?
  get_airport_town:
    does: The town served on an airport's record.
    one: SELECT town FROM places WHERE airport_name = :airport_name
    ask: Which town is {airport_name} the airport for?
  get_airport_region:
    does: The state or province on an airport's record.
    one: SELECT region FROM places WHERE airport_name = :airport_name
    ask: In which state or province does {airport_name} lie?
  get_airport_country:
    does: The country on an airport's record.
    one: SELECT country FROM places WHERE airport_name = :airport_name
    ask: Which country would you land in at {airport_name}?
  get_airport_latitude:
    does: The latitude in degrees, negative in the south, on an airport's record.
    one: SELECT latitude FROM places WHERE airport_name = :airport_name
    ask: On what latitude does {airport_name} sit?
  get_airport_longitude:
    does: The longitude in degrees, negative in the west, on an airport's record.
    one: SELECT longitude FROM places WHERE airport_name = :airport_name
  get_airport_size:
    does: The size class on an airport's record.
    one: SELECT size FROM places WHERE airport_name = :airport_name
  get_airport_by_code:
    does: The name of the airport that has an IATA code.
    one: SELECT airport_name FROM airports WHERE iata_code = :iata_code
    ask: My ticket says {iata_code}. Which airport is that?
  get_town_airports:
    does: Names of all airports that serve a town.
    all: SELECT airport_name FROM airports WHERE town = :town
    ask: Where can I fly into if I am visiting {town}?
  get_region_airports:
    does: Names of all airports in a state or province.
    all: SELECT airport_name FROM airports WHERE region = :region
  get_region_airport_count:
    does: Number of airports in a state or province.
    one: SELECT COUNT(*) AS airport_count FROM airports WHERE region = :region
    ask: How many airports does {region} have?
  get_country_continent:
    does: The continent on a country's record.
    one: SELECT continent FROM nations WHERE country = :country
  get_country_airport_count:
    does: Number of airports in a country.
    one: SELECT COUNT(*) AS airport_count FROM places WHERE country = :country
    ask: How many airports with scheduled flights are there in {country}?
  get_country_airport_count_by_size:
    does: Number of a country's airports in one size class.
    one: SELECT COUNT(*) AS airport_count FROM places WHERE country = :country AND size = :size
    ask: How many of {country}'s airports are classed as {size:lower}?
  get_country_large_airport_codes:
    does: IATA codes of a country's airports in the large class.
    all: SELECT iata_code FROM places WHERE country = :country AND size = 'Large'
    ask: List the IATA code of every large airport in {country}.
  get_country_average_elevation:
    does: Mean airport elevation in feet for a country.
    one: SELECT ROUND(AVG(elevation_ft)) AS average_elevation_ft FROM places WHERE country = :country
    ask: On average, how many feet up are the airports of {country}?
  get_airport_count_above_elevation:
    does: Number of a country's airports whose elevation exceeds a threshold.
    one: SELECT COUNT(*) AS airport_count FROM places WHERE country = :country AND elevation_ft > :elevation_ft
    ask: In {country}, how many airports lie higher than {elevation_ft:grouped} feet?
  get_airport_count_below_elevation:
    does: Number of a country's airports whose elevation is under a threshold.
    one: SELECT COUNT(*) AS airport_count FROM places WHERE country = :country AND elevation_ft < :elevation_ft
  get_highest_airport:
    does: The airport with the greatest elevation within a country.
    one: SELECT airport_name FROM places WHERE country = :country ORDER BY elevation_ft DESC LIMIT 1
    ask: Which airport in {country} is furthest above the sea?
  get_lowest_airport:
    does: The airport with the least elevation within a country.
    one: SELECT airport_name FROM places WHERE country = :country ORDER BY elevation_ft NULLS LAST LIMIT 1
  get_northernmost_airport:
    does: The airport with the greatest latitude within a country.
    one: SELECT airport_name FROM places WHERE country = :country ORDER BY latitude DESC LIMIT 1
    ask: Which of {country}'s airports is closest to the North Pole?
  get_southernmost_airport:
    does: The airport with the least latitude within a country.
    one: SELECT airport_name FROM places WHERE country = :country ORDER BY latitude LIMIT 1
    ask: Which airport lies furthest south in {country}?
  get_highest_large_airport:
    does: The airport with the greatest elevation within a country's large class.
    one: SELECT airport_name FROM places WHERE country = :country AND size = 'Large' ORDER BY elevation_ft DESC LIMIT 1
  get_northernmost_large_airport:
    does: The airport with the greatest latitude within a country's large class.
    one: SELECT airport_name FROM places WHERE country = :country AND size = 'Large' ORDER BY latitude DESC LIMIT 1
  get_highest_airport_in_region:
    does: The airport with the greatest elevation within a state or province.
    one: SELECT airport_name FROM airports WHERE region = :region ORDER BY elevation_ft DESC LIMIT 1
    ask: What is the highest airport in {region}?
  get_continent_airport_count:
    does: Number of airports on a continent.
    one: SELECT COUNT(*) AS airport_count FROM places WHERE continent = :continent
    ask: How many airports are listed for all of {continent}?
  get_country_with_most_airports:
    does: The country ranked first by number of airports on a continent.
    one: SELECT country FROM places WHERE continent = :continent GROUP BY country ORDER BY COUNT(*) DESC LIMIT 1
    ask: Which nation in {continent} has more airports than any other there?
