# Capability 4: the passages, the searches that find their facts, and the tasks.
documents:
  history:
    rows: SELECT * FROM countries JOIN country_notes USING (country_id)
    text: "{country}, background: {background}"
  land:
    rows: SELECT * FROM countries JOIN country_notes USING (country_id)
    text: "Geography of {country}. Highest point: {highest}. Lowest point: {lowest}. Terrain: {terrain}. Climate: {climate}."
    searches:
      find_peak: { ask: "Geography of {country}: highest point", gives: peak }
      find_peak_height: { ask: "Geography of {country}: height of the highest point", gives: peak_m }
  state:
    rows: SELECT * FROM countries JOIN country_notes USING (country_id)
    text: "{country} has its capital at {capital}. Independence: {independence}. National anthem: {anthem}. National symbols: {symbols}."
    searches:
      find_capital: { ask: "What is the capital of {country}?", gives: capital }
      find_country_by_capital: { ask: "Which country has its capital at {capital}?", gives: country }
      find_independence_year: { ask: "When was the independence of {country}?", gives: independence_year }
      find_former_ruler: { ask: "From whom did {country} gain independence?", gives: former_ruler }
      find_anthem_year: { ask: "When was the national anthem of {country} adopted?", gives: anthem_year }

dialogues:
  - ask: What is the highest point in {country} called?
    calls: find_peak
  - ask: In which year did {country} adopt its national anthem?
    calls: find_anthem_year
  - ask: Which city is {country}'s capital?
    calls: get_capital
    or: find_capital
  - ask: "{capital} is the capital of which country?"
    calls: get_country_by_capital
    or: find_country_by_capital
  - ask: How many metres high is the highest point of the most populous country in {region}?
    calls: get_most_populous_country > find_peak_height
  - ask: How many people live in the country from which {country} became independent?
    calls: find_former_ruler > get_population(country=former_ruler)
  - ask: In what year did the neighbour with which {country} shares its longest border become independent?
    calls: get_longest_border_neighbour > find_independence_year
  - ask: How high, in metres, is the highest point of the country that {country} won its independence from?
    calls: find_former_ruler > find_peak_height(country=former_ruler)
  - ask: Name the highest point of the country that shares the longest border with the one whose capital is {capital}.
    calls: get_country_by_capital > get_longest_border_neighbour > find_peak
  - after:
      - ask: What is the median age in {country}?
        calls: get_median_age
    ask: And the life expectancy there?
    calls: get_life_expectancy
  - after:
      - ask: Which neighbour has the shortest border with {country}?
        calls: get_shortest_border_neighbour
    ask: When did that neighbour adopt its anthem? Give the year.
    calls: find_anthem_year
  - after:
      - ask: From which country did {country} gain its independence?
        calls: find_former_ruler
    ask: How large is that country's area?
    calls: get_area(country=former_ruler)
  - after:
      - ask: Which country has {capital} as its capital?
        calls: get_country_by_capital
      - ask: How many people live there?
        calls: get_population
    ask: How many metres above sea level does its land reach?
    calls: find_peak_height
  - after:
      - ask: Which country in {region} has the highest life expectancy?
        calls: get_longest_lived_country
    ask: What is its population density?
    calls: get_population_density
  - after:
      - ask: How long is the coastline of {country}?
        calls: get_coastline
    ask: What is the capital of the neighbour it shares its longest land border with?
    calls: get_longest_border_neighbour > get_capital
