-- From the World Factbook, with figures as of 2015.
CREATE TABLE countries (
  country_id INTEGER PRIMARY KEY, country TEXT NOT NULL UNIQUE, region TEXT, capital TEXT, population INTEGER, area_km2 NUMERIC,
  coastline_km NUMERIC, forest_percent REAL, life_expectancy REAL, median_age REAL, growth_percent REAL
);
CREATE TABLE borders (country_id INTEGER REFERENCES countries, neighbour TEXT, length_km NUMERIC);
CREATE VIEW frontiers AS SELECT * FROM borders JOIN countries USING (country_id);

-- This table feeds the documents, and is not saved: no tool can reach its facts.
CREATE TEMP TABLE country_notes (
  country_id INTEGER, background TEXT, terrain TEXT, climate TEXT, highest TEXT, lowest TEXT, independence TEXT, anthem TEXT,
  symbols TEXT, peak TEXT, peak_m INTEGER, independence_year INTEGER, former_ruler TEXT, anthem_year INTEGER
);
