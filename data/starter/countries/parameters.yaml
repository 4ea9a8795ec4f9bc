topic: countries and their geography
uses: { 1: 4, 2: 3, 3: 4, 4: 4 }

parameters:
  country:
    description: "A country's short English name, without an article"
    # Names that English gives an article would make the questions ungrammatical.
    values: >-
      SELECT country FROM countries WHERE population > 300000 AND country NOT GLOB '*Republic*' AND country NOT GLOB 'United*'
      AND country NOT GLOB '*Islands' AND country NOT GLOB 'The *' AND country NOT IN ('Netherlands', 'Philippines')
  neighbour: { description: A neighbouring country's short English name }
  capital: { description: A capital city's English name, values: SELECT capital FROM countries }
  region:
    description: "One of: Africa, Asia, Central America and the Caribbean, Europe, Middle East, North America, Oceania, South America, Southeast Asia"
    values: [Africa, Europe, Oceania, South America, Southeast Asia, Central America and the Caribbean]
  population:
    { type: integer, description: A number of people, values: [2000000, 5000000, 10000000, 20000000, 40000000] }
  area_km2:
    { type: integer, description: An area in square kilometres, values: [20000, 50000, 100000, 300000, 500000] }
  years: { type: integer, description: An age in years, values: [60, 65, 70, 75, 78, 80] }
  percent: { type: integer, description: A percentage, values: [20, 30, 40, 50, 60] }
  length_km: { type: integer, description: A length in kilometres, values: [200, 400, 600, 1000] }
  limit: { type: integer, description: How many to return, values: [2, 3, 4] }
  letter: { description: A capital letter, values: [B, C, G, L, M, N, S, T] }
