import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Row } from "../../authoring/starter/insert-rows.js";

const CONTINENTS: Record<string, string> = {
  AF: "Africa",
  AN: "Antarctica",
  AS: "Asia",
  EU: "Europe",
  NA: "North America",
  OC: "Oceania",
  SA: "South America",
};

/** The airports with scheduled flights, from OurAirports' tables. */
export function extractAirports(folder: string): Record<string, Row[]> {
  const table = (name: string): Record<string, string>[] =>
    JSON.parse(readFileSync(join(folder, `${name}.json`), "utf8"));
  const served = table("airports").filter((row) => row.scheduled_service === "yes" && row.iata_code);
  const regions = new Map(table("regions").map(({ code, name }) => [code, name]));
  const degrees = (value: string | undefined): number => Number(Number(value).toFixed(2));
  return {
    nations: table("countries")
      .filter(({ code }) => served.some((row) => row.iso_country === code))
      .map(({ code = "", name = "", continent = "" }) => ({
        nation_code: code,
        country: name,
        continent: CONTINENTS[continent] ?? null,
      })),
    airports: served.map((row) => ({
      airport_name: row.name ?? null,
      iata_code: row.iata_code ?? null,
      size: row.type === "large_airport" ? "Large" : "Medium",
      town: row.municipality || null,
      region: regions.get(row.iso_region)?.replace(/^\(unassigned\)$/, "") || null,
      nation_code: row.iso_country ?? null,
      elevation_ft: row.elevation_ft ? Number(row.elevation_ft) : null,
      latitude: degrees(row.latitude_deg),
      longitude: degrees(row.longitude_deg),
    })),
    airport_notes: served
      .filter(
        (row) => row.type === "large_airport" && /^[A-Z]{4}$/.test(row.gps_code ?? "") && row.municipality,
      )
      .map((row) => ({
        iata_code: row.iata_code ?? null,
        icao_code: row.gps_code ?? null,
        website: /\/\/(?:www\.)?([^/]+)/.exec(row.home_link ?? "")?.[1] ?? null,
      })),
  };
}
