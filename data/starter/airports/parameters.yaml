topic: airports and air travel
uses: { 1: 4, 2: 3, 3: 4, 4: 4 }

parameters:
  airport_name:
    description: An airport's full name
    values: SELECT airport_name FROM airports WHERE size = 'Large' AND airport_name NOT GLOB '*[/("]*'
    namesakes: SELECT airport_name FROM airports GROUP BY 1 HAVING COUNT(*) > 1
  iata_code:
    description: A three-letter IATA code
    values: SELECT iata_code FROM airports WHERE size = 'Large'
    namesakes: SELECT iata_code FROM airports GROUP BY 1 HAVING COUNT(*) > 1
  town:
    description: The town that an airport serves
    values: SELECT DISTINCT town FROM airports WHERE size = 'Large' AND town NOT GLOB '*[/(,]*'
    namesakes: SELECT town FROM airports WHERE town NOTNULL GROUP BY 1 HAVING COUNT(DISTINCT region) > 1
  region:
    description: A state, province or similar division
    values: SELECT region FROM airports WHERE nation_code IN ('US', 'CA', 'AU', 'BR', 'IN', 'MX') GROUP BY 1 HAVING COUNT(*) > 4
    namesakes: SELECT region FROM airports WHERE region NOTNULL GROUP BY 1 HAVING COUNT(DISTINCT nation_code) > 1
  country:
    description: "A country's short English name, without an article"
    values: >-
      SELECT country FROM places WHERE country NOT GLOB '*Republic*' AND country NOT GLOB 'United*' AND country NOT GLOB '*Islands'
      AND country NOT IN ('Netherlands', 'Philippines', 'Bahamas', 'Maldives') GROUP BY 1 HAVING COUNT(*) > 7
  continent:
    description: "One of: Africa, Asia, Europe, North America, Oceania, South America"
    values: [Africa, Asia, Europe, North America, Oceania, South America]
  size: { description: "One of: Large, Medium", values: [Large, Medium] }
  elevation_ft:
    { type: integer, description: A height above sea level in feet, values: [100, 500, 1000, 2000, 3000, 5000] }
  latitude: { type: integer, description: Degrees north, values: [40, 45, 50, 55, 60, 65] }
  limit: { type: integer, description: How many to return, values: [2, 3] }
  word: { description: A word, values: [International, Regional, Municipal, County, Island, Base] }
