# Capability 4: the passages, the searches that find their facts, and the tasks.
documents:
  code:
    rows: SELECT * FROM places JOIN airport_notes USING (iata_code) WHERE website ISNULL
    text: "{airport_name} serves {town} in {country}. Passengers know it by the IATA code {iata_code}; pilots use the ICAO code {icao_code}."
    searches:
      find_icao_code: { ask: "What is the ICAO code of {airport_name}?", gives: icao_code }
  site:
    rows: SELECT * FROM places JOIN airport_notes USING (iata_code) WHERE website NOTNULL
    text: "{airport_name} is the airport of {town}, {country}. Its ICAO code is {icao_code}, its IATA code is {iata_code}, and its website is {website}."
    searches:
      find_listed_icao_code: { ask: "What is the ICAO code of {airport_name}?", gives: icao_code }
      find_iata_code: { ask: "What is the IATA code of {airport_name}?", gives: iata_code }
      find_website: { ask: "What is the website of {airport_name}?", gives: website }
      find_country: { ask: "In which country is {airport_name}?", gives: country }

dialogues:
  - ask: Which four-letter ICAO code do pilots use for {airport_name}?
    calls: find_icao_code
  - ask: Where on the web can I find {airport_name}?
    calls: find_website
  - ask: What is the three-letter code of {airport_name}?
    calls: get_airport_iata_code
    or: find_iata_code
  - ask: In which country is {airport_name} located?
    calls: get_airport_country
    or: find_country
  - ask: What is the website of the airport that has the IATA code {iata_code}?
    calls: get_airport_by_code > find_website
  - ask: What is the ICAO code of the highest large airport in {country}?
    calls: get_highest_large_airport > find_listed_icao_code
  - ask: Which website belongs to the northernmost large airport in the same country as {airport_name}?
    calls: get_airport_country > get_northernmost_large_airport > find_website
  - ask: Give the ICAO code of the highest large airport in the country of the airport coded {iata_code}.
    calls: get_airport_by_code > get_airport_country > get_highest_large_airport > find_listed_icao_code
  - after:
      - ask: Which airport has the code {iata_code}?
        calls: get_airport_by_code
    ask: And what is its ICAO code?
    calls: find_listed_icao_code
  - after:
      - ask: What is the highest airport in {country}?
        calls: get_highest_airport
    ask: How many feet up is it?
    calls: get_airport_elevation
  - after:
      - ask: How high is {airport_name}?
        calls: get_airport_elevation
    ask: Does it have a website? Give me the address.
    calls: find_website
  - after:
      - ask: Which country is {airport_name} in?
        calls: get_airport_country
      - ask: How many airports does that country have?
        calls: get_country_airport_count
    ask: What is the IATA code of the northernmost of them?
    calls: get_northernmost_airport > get_airport_iata_code
  - after:
      - ask: Which large airport is furthest north in {country}?
        calls: get_northernmost_large_airport
    ask: What latitude is it on?
    calls: get_airport_latitude
  - after:
      - ask: What is the IATA code of {airport_name}?
        calls: get_airport_iata_code
    ask: How many airports are there in its state or province?
    calls: get_airport_region > get_region_airport_count
