# Capability 3: a call takes its arguments from the question and from earlier results, by name.
hops:
  - ask: How many feet above sea level is the airport with the code {iata_code}?
    calls: get_airport_by_code > get_airport_elevation
  - ask: Which town does the airport coded {iata_code} serve?
    calls: get_airport_by_code > get_airport_town
  - ask: What is the IATA code of the highest airport in {country}?
    calls: get_highest_airport > get_airport_iata_code
  - ask: At what latitude is the northernmost airport of {country}?
    calls: get_northernmost_airport > get_airport_latitude
  - ask: In which state or province is the southernmost airport of {country}?
    calls: get_southernmost_airport > get_airport_region
  - ask: How many airports are there in the country where {airport_name} is?
    calls: get_airport_country > get_country_airport_count
  - ask: How many airports does the state or province of {airport_name} have?
    calls: get_airport_region > get_region_airport_count
  - ask: Which is the northernmost airport in the country of the airport coded {iata_code}?
    calls: get_airport_by_code > get_airport_country > get_northernmost_airport
  - ask: What is the elevation in feet of the highest airport in {region}?
    calls: get_highest_airport_in_region > get_airport_elevation
  - ask: Which airport is the highest in the country that has the most airports in {continent}?
    calls: get_country_with_most_airports > get_highest_airport
  - ask: What is the IATA code of the southernmost airport in the same country as {airport_name}?
    calls: get_airport_country > get_southernmost_airport > get_airport_iata_code
  - ask: What is the longitude of the airport whose IATA code is {iata_code}?
    calls: get_airport_by_code > get_airport_longitude
  - ask: What is the average airport elevation, in feet, in the country you reach by flying to {iata_code}?
    calls: get_airport_by_code > get_airport_country > get_country_average_elevation
  - ask: Which IATA code belongs to the lowest-lying airport of {country}?
    calls: get_lowest_airport > get_airport_iata_code
