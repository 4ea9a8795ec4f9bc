import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Row } from "../../authoring/starter/insert-rows.js";

/** Gives the text of a profile's field, by a path such as `Geography>Area>total`. */
type Profile = (path: string) => string;

const RENAMED: Record<string, string> = {
  "The Dominican": "Dominican Republic",
  DRC: "Democratic Republic of the Congo",
  "Congo (Brazzaville)": "Republic of the Congo",
  "Holy See (Vatican City)": "Holy See",
  US: "United States",
  UK: "United Kingdom",
  UAE: "United Arab Emirates",
};

/** The independent states of the World Factbook that take part in the UN. */
export function extractCountries(folder: string): Record<string, Row[]> {
  const profiles = (readdirSync(folder, { recursive: true }) as string[])
    .filter((name) => /^(?!meta).+[/\\]..\.json$/.test(name))
    .map((name) => readProfile(join(folder, name)))
    .filter((profile) => /\bUN\b/.test(profile("Government>International organization participation")))
    .filter(
      (profile) =>
        nameOf(profile) &&
        profile("Government>Capital>name") &&
        !profile("Government>Independence").startsWith("none"),
    )
    .sort((left, right) => (nameOf(left) < nameOf(right) ? -1 : 1));
  const names = profiles.map(nameOf);
  return {
    countries: profiles.map((profile, at) => ({ country_id: at + 1, ...figuresOf(profile) })),
    borders: profiles.flatMap((profile, at) =>
      bordersOf(profile).map((border) => ({ country_id: at + 1, ...border })),
    ),
    country_notes: profiles.map((profile, at) => ({ country_id: at + 1, ...notesOf(profile, names) })),
  };
}

function readProfile(path: string): Profile {
  const content = JSON.parse(readFileSync(path, "utf8"));
  return (fieldPath) => {
    const text: string = fieldPath.split(">").reduce((parent, key) => parent?.[key], content)?.text ?? "";
    return text
      .replace(/<[^>]*>/g, "")
      .replaceAll(" ++ ", "; ")
      .replace(/\s+/g, " ")
      .trim();
  };
}

const captured = (pattern: RegExp, text: string): string | null => pattern.exec(text)?.[1]?.trim() ?? null;

function numberIn(text: string | null): number | null {
  const [, digits, million] = /^(-?[\d,.]+)( million)?/.exec(text ?? "") ?? [];
  return digits ? Number((Number(digits.replaceAll(",", "")) * (million ? 1e6 : 1)).toPrecision(12)) : null;
}

function nameOf(profile: Profile): string {
  const short = profile("Government>Country name>conventional short form");
  return (
    RENAMED[short] ?? (short === "none" ? profile("Government>Country name>conventional long form") : short)
  );
}

function figuresOf(profile: Profile): Row {
  const regions =
    profile("Geography>Map references") || profile("Geography>Map references>metropolitan France");
  return {
    country: nameOf(profile),
    region: regions
      .replace(/^Asia, /, "")
      .replace(/[,;].*/, "")
      .replace("Arctic Region", "Europe"),
    capital: profile("Government>Capital>name").replace(/ ?([(;:]| in ).*/, ""),
    population: numberIn(profile("People and Society>Population")),
    area_km2: numberIn(profile("Geography>Area>total")),
    coastline_km: numberIn(profile("Geography>Coastline")),
    forest_percent: numberIn(profile("Geography>Land use>forest")),
    life_expectancy: numberIn(profile("People and Society>Life expectancy at birth>total population")),
    median_age: numberIn(profile("People and Society>Median age>total")),
    growth_percent: numberIn(profile("People and Society>Population growth rate")),
  };
}

function bordersOf(profile: Profile): Row[] {
  const listing = profile("Geography>Land boundaries>border countries").replace(/ \([^)]*\)/g, "");
  return [...listing.matchAll(/(?:^|[,;] )([A-Z][^,;\d]+) ([\d,.]+) km/g)].map(
    ([, name = "", length = ""]) => ({
      neighbour: RENAMED[name] ?? name,
      length_km: numberIn(length),
    }),
  );
}

/** Prose as the Factbook has it, and the facts in it that are plain enough to ask about. */
function notesOf(profile: Profile, countries: string[]): Row {
  const background = profile("Introduction>Background");
  const highest = profile("Geography>Elevation extremes>highest point");
  const anthemNote = profile("Government>National anthem>note").replace(/;.*/, "");
  const independence = profile("Government>Independence").replace(/;.*/, "");
  const formerRuler = captured(/^\d+ \w+ \d{4} \(from ([A-Za-z ]+)\)$/, independence);
  return {
    background: captured(/^(.{200,700}\.)(?: [A-Z]|$)/, background) ?? background.slice(0, 700),
    terrain: profile("Geography>Terrain") || "not recorded",
    climate: profile("Geography>Climate") || "not recorded",
    highest,
    lowest: profile("Geography>Elevation extremes>lowest point"),
    independence,
    anthem:
      [profile("Government>National anthem>name"), anthemNote].filter(Boolean).join("; ") || "not recorded",
    symbols: profile("Government>National symbol(s)") || "not recorded",
    peak: captured(/^([A-Z][A-Za-z' -]+) [\d,]+ m$/, highest),
    peak_m: numberIn(captured(/^[^\d]+ ([\d,]+) m$/, highest)),
    independence_year: numberIn(captured(/^\d+ \w+ (\d{4}) \([^\d]*\)$/, independence)),
    former_ruler: countries.includes(formerRuler ?? "") ? formerRuler : null,
    anthem_year: numberIn(captured(/^adopted (\d{4})$/, anthemNote)),
  };
}
