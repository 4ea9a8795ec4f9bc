// A task's scratch folder has another path each time. Agents, checks and journals see one fixed path in its place.
import { isRecord } from "../../util/json.js";

export const SHOWN_ROOT = "/toolgauge";
export const SCRATCH_NAME = "scratch";
export const SHOWN_SCRATCH = `${SHOWN_ROOT}/${SCRATCH_NAME}`;

/** A copy of a JSON value, with each text and key passed through `change`. */
export function mapTexts<T>(value: T, change: (text: string) => string): T {
  if (typeof value === "string") return change(value) as T;
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change)) as T;
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [change(key), mapTexts(item, change)]);
  return Object.fromEntries(entries) as T;
}

/** Puts the fixed path in for `{scratch}`. */
export function withShownScratch<T>(value: T): T {
  return mapTexts(value, (text) => text.replaceAll("{scratch}", SHOWN_SCRATCH));
}
