// Turns identifiers into words that a question can use, and words into names that every provider accepts.
import { sha256 } from "../../../util/json.js";
import { fold } from "../../../util/words.js";

const ABBREVIATIONS = new Map(
  `abbrev:abbreviation acct:account addr:address amt:amount avg:average cnt:count cust:customer dept:department desc:description
  dest:destination dob:date_of_birth dt:date emp:employee fname:first_name firstname:first_name fullname:full_name
  lastname:last_name lg:league lname:last_name max:maximum mgr:manager misc:miscellaneous mon:month nbr:number nr:number num:number
  opp:opponent org:organisation pct:percentage pos:position prod:product pts:points qty:quantity ref:reference
  tel:telephone tm:team txn:transaction yr:year`
    .split(/\s+/)
    .map((pair) => pair.replaceAll("_", " ").split(":") as [string, string]),
);

/** Any other word of up to three letters is taken for an abbreviation. */
const SHORT_WORDS = new Set(
  `act age aid air and app arm art at bar bay bed bid bin box bus buy by cap car cat cup cut day dog due end eye fan fat
  fee for fun gap gas gym has hit hub id in ink is jet job key kit lab law leg log lot low man map net new no of off
  oil old on out pay pen per pet pin raw red row run sea set sex sku sum tag tax tea tip to top toy url use van vat
  vs war way web win zip zoo`.split(/\s+/),
);

export interface Words {
  text: string;
  /** False for names such as `GP`, whose meaning a reader would have to guess. */
  readable: boolean;
}

export function wordsOf(identifier: string): Words {
  const tokens =
    identifier
      .replace(/(?<=\S)\s*\[[^\]]*\]/g, "")
      .replace(/ID(?=\p{Ll}{2})/gu, "ID ")
      .replace(/(\p{Ll})(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, "$1$3 $2$4")
      .match(/[\p{L}\p{M}]+|\p{N}+/gu) ?? [];
  const isShouted = !/\p{Ll}/u.test(identifier);
  const words = tokens.map((token) => {
    const lower = token.toLowerCase();
    const isAcronym = !isShouted && /^[A-Z]{3,5}$/.test(token) && !SHORT_WORDS.has(lower);
    const isWord =
      !/^[a-z]+$/.test(lower) || SHORT_WORDS.has(lower) || (lower.length > 3 && /[aeiouy]/.test(lower));
    const expanded = ABBREVIATIONS.get(lower);
    if (expanded || (isWord && !isAcronym)) return { text: expanded ?? lower, known: true };
    return { text: token.toUpperCase(), known: false };
  });
  const text = words.map((word) => word.text).join(" ");
  // An acronym may qualify a word, as in "MPAA rating".
  const isClear = ({ known, text: word }: (typeof words)[number], at: number): boolean =>
    known || (word.length > 2 && (words[at + 1]?.text.length ?? 0) > 3);
  return {
    text: text
      .replace(/^number (?!of )(?=.*s$)/, "number of ")
      .replace(/^name (first|last|given|nick|full|middle)$/, "$1 name"),
    readable: /\p{L}/u.test(text) && words.every(isClear),
  };
}

export const withoutId = (words: string): string =>
  words
    .split(" ")
    .filter((word) => !/^(id|uuid|guid|key|fk|pk)$/i.test(word))
    .join(" ");

export function singular(words: string): string {
  if (/(ss|us|is|series|species|news)$/.test(words)) return words;
  if (/(movie|goalie|cookie|rookie|calorie|\b[a-z]ie)s$/.test(words)) return words.slice(0, -1);
  return words
    .replace(/people$/, "person")
    .replace(/ies$/, "y")
    .replace(/(ss|x|ch|sh|status|bus)es$/, "$1")
    .replace(/(?<=[a-z]{2})(?<![su])s$/, "");
}

export function plural(words: string): string {
  if (!/[a-z]$/.test(words)) return `${words} records`;
  if (/(series|species|news|staff)$/.test(words)) return words;
  if (/(s|x|ch|sh)$/.test(words)) return `${words}es`;
  return /[^aeiou]y$/.test(words) ? `${words.slice(0, -1)}ies` : `${words}s`.replace(/persons$/, "people");
}

/** In ASCII snake_case. A word in another script becomes a short hash, so that it stays apart from others. */
export function slug(words: string): string {
  const name = fold(words)
    .replace(/(?:(?![a-z])\p{L}\p{M}*)+/gu, (run) => ` u${sha256(run).slice(0, 6)} `)
    .replace(/[^a-z0-9]+/g, "_")
    .replace(/^_|_$/g, "");
  // Every object has a `constructor`, so a variable of that name would always seem to be set.
  return /^(\d|$|constructor$)/.test(name) ? `the_${name || "value"}` : name;
}

/** Providers take 64 characters, and a number may have to be added. */
export const LONGEST_NAME = 60;

/** Hands out names, each once. */
export class Names {
  private readonly taken = new Set<string>();

  claim(words: string): string {
    const whole = slug(words);
    const cut = (): string =>
      whole.slice(0, LONGEST_NAME + 1).replace(/(_(by|and|of|with|in|the))*_[^_]*$|.$/, "");
    const base = whole.length > LONGEST_NAME ? cut() : whole;
    let name = base;
    for (let number = 2; this.taken.has(name); number++) name = `${base}_${number}`;
    this.taken.add(name);
    return name;
  }
}
