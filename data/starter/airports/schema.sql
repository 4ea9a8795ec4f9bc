-- From OurAirports: the large and medium airports that have scheduled flights.
CREATE TABLE nations (nation_code TEXT PRIMARY KEY, country TEXT NOT NULL UNIQUE, continent TEXT);
CREATE TABLE airports (
  airport_name TEXT NOT NULL, iata_code TEXT, size TEXT, town TEXT, region TEXT, nation_code TEXT REFERENCES nations,
  elevation_ft INTEGER, latitude REAL, longitude REAL
);
CREATE INDEX airports_by_name ON airports (airport_name);
CREATE INDEX airports_by_nation ON airports (nation_code);
CREATE VIEW places AS SELECT * FROM airports JOIN nations USING (nation_code);

-- This table feeds the documents, and is not saved: no tool can reach its facts.
CREATE TEMP TABLE airport_notes (iata_code TEXT, icao_code TEXT, website TEXT);
