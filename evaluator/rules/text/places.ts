// The adjectives of places, so that "Swedish" rests on "Sweden".
import { createRequire } from "node:module";
import { keysOf } from "./tokens.js";

const ENDING = /(ian|ean|an|ese|ish|ern|i|n)s?$/;
const MIN_NAME = 4;

let countriesByAdjective: Map<string, string[]> | undefined;

/** The last word of each country's adjective, with the words of the country's name. */
function countryWords(): Map<string, string[]> {
  if (countriesByAdjective) return countriesByAdjective;
  const { nationalities } = createRequire(import.meta.url)("i18n-nationality/langs/en.json") as {
    nationalities: Record<string, string>;
  };
  const names = new Intl.DisplayNames("en", { type: "region" });
  countriesByAdjective = new Map();
  for (const [code, adjective] of Object.entries(nationalities)) {
    const word = keysOf(adjective).at(-1) ?? "";
    const name = keysOf(names.of(code) ?? "").at(-1) ?? "";
    const initials = code === "US" ? ["us", "usa"] : code === "GB" ? ["uk", "britain"] : [];
    countriesByAdjective.set(word, [...(countriesByAdjective.get(word) ?? []), name, ...initials]);
  }
  return countriesByAdjective;
}

/** The countries that a word is the adjective of. */
export const countriesOf = (key: string): string[] =>
  countryWords().get(key) ?? countryWords().get(key.replace(/s$/, "")) ?? [];

/** The names of the places that a word may be the adjective of. Continents and regions follow the regular endings. */
export function placesOf(key: string): string[] {
  const root = key.replace(ENDING, "");
  const endings = root === key ? ["ia"] : ["", "a", "e", "ia", "y", "ey", "o"];
  return [
    ...endings.map((ending) => root + ending).filter((name) => name.length >= MIN_NAME),
    ...countriesOf(key),
  ];
}
