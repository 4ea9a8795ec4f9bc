import { fold } from "../../util/words.js";
import type { Cell, Scope } from "./cell.js";

const SLOT = /\{(\w+)(?::(\w+))?\}/g;
const MONTHS = "January February March April May June July August September October November December".split(
  " ",
);

const FORMS: Record<string, (value: Cell) => string> = {
  lower: (value) => String(value).toLowerCase(),
  grouped: (value) => String(value).replace(/^\d+/, (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ",")),
  date: (value) => {
    const [year, month, day] = String(value).split("-").map(Number);
    return `${day} ${MONTHS[(month ?? 0) - 1]} ${year}`;
  },
  a: (value) => `${/^[aeiou]/i.test(String(value)) ? "an" : "a"} ${value}`,
};

export function variablesIn(wording: string): string[] {
  return [...new Set([...wording.matchAll(SLOT)].map((match) => match[1] as string))];
}

/** Fills `{name}`, or `{name:form}` with one of the forms above. */
export function fill(wording: string, scope: Scope): string {
  return wording.replace(SLOT, (_slot, name: string, form?: string) => {
    const value = scope[name];
    const write = form ? FORMS[form] : String;
    if (value === undefined || !write) throw new Error(`Nothing fills ${_slot} in "${wording}".`);
    return write(value);
  });
}

const asWords = (text: Cell): string => ` ${(fold(String(text)).match(/[\p{L}\p{N}]+/gu) ?? []).join(" ")} `;

/** Whether a text holds a value as whole words. */
export function mentions(text: string, value: Cell): boolean {
  const words = asWords(value);
  return asWords(text).includes(words) || asWords(text.replace(/(?<=\d),(?=\d{3})/g, "")).includes(words);
}
