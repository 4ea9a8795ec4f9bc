import { fold, isStopWord } from "../util/words.js";

/** The parts of a question that look like argument values, each kind in the order of the text. */
export interface Literals {
  numbers: number[];
  /** Quoted text, dates, codes and capitalised names. */
  texts: string[];
}

const QUOTED = /(?<!\w)(?:"([^"]+)"|'([^']+)'(?!\w)|“([^”]+)”)/u;
const DATE_OR_CODE = /\d{4}-\d\d-\d\d|[\w.]+@[\w.]+\w|\b[A-Za-z]+-?\d[\w-]*/u;
const NAME = /\p{Lu}[\p{L}'’-]*(?:\.? (?:(?:of|the|de|van) )?\p{Lu}[\p{L}'’-]*)*/u;
const NUMBER = /\d+(?:,\d{3})*(?:\.\d+)?/u;
const LITERAL = new RegExp([QUOTED, DATE_OR_CODE, NAME, NUMBER].map(({ source }) => source).join("|"), "gu");
const OPENING_VERB = /^(list|name|give|state|tell|show|find|count|identify|calculate|among|between|provide)$/;

export function literalsOf(question: string): Literals {
  const literals: Literals = { numbers: [], texts: [] };
  for (const match of question.matchAll(LITERAL)) {
    const quoted = match[1] ?? match[2] ?? match[3];
    const startsSentence = /(^|[.?!:] )$/.test(question.slice(0, match.index));
    if (quoted) literals.texts.push(quoted);
    else if (/^[\d,.]+$/.test(match[0])) literals.numbers.push(Number(match[0].replaceAll(",", "")));
    else {
      const words = match[0].replace(/['’]s?$/, "").split(" ");
      const first = fold(words[0] ?? "");
      // A capital at the start of a sentence says little.
      const isOrdinary =
        isStopWord(first) || OPENING_VERB.test(first) || (words.length === 1 && !/\d/.test(first));
      const name = words.slice(startsSentence && isOrdinary ? 1 : 0).join(" ");
      if (name && name !== "I") literals.texts.push(name.replace(/^the /, ""));
    }
  }
  return literals;
}
