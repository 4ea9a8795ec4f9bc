import { isStopWord, stem } from "../../formats/words.js";
import type { Evidence } from "./evidence.js";
import type { Reading } from "./reading.js";
import { coverage, gapAt, keysOf, type Span } from "./tokens.js";

/** Words about the exchange itself, which state nothing about the world. */
const SMALL_TALK = new Set(
  `according additional again answer anything ask assist available based call check confirm correct data database
  detail document double else feel find found free further get give glad good got great happy help here hope information
  just know let like list look match may more need note ok okay other provide query question record refer report
  request result retrieve return say search see show source sure system thank through tool up use using want`
    .split(/\s+/)
    .map(stem),
);

/** A sentence with fewer content words than this is too short to weigh. */
const FEWEST_WORDS = 3;

export interface Statement extends Span {
  /** The share of its content words that no source has. */
  novelty: number;
}

/** The sentences that give no gold value, each with how far it goes beyond the sources and the question. */
export function sideStatements(
  { tokens, mentions, question, earlierQuestions = "" }: Reading,
  sources: Evidence[],
): Statement[] {
  const asked = new Set(keysOf(`${earlierQuestions} ${question}`).map(stem));
  const isGold = coverage(tokens, mentions);
  const statements: Statement[] = [];
  for (let [start, end] = [0, 1]; end < tokens.length; end++) {
    if (end < tokens.length - 1 && !/[.!?]\s|\n/.test(gapAt(tokens, end))) continue;
    const words = tokens
      .slice(start, end)
      .filter(({ key }) => /^\p{L}{3}/u.test(key) && !isStopWord(key) && !SMALL_TALK.has(stem(key)));
    if (words.length >= FEWEST_WORDS && !isGold.subarray(start, end).includes(1)) {
      const novel = words.filter(
        ({ key }) => !asked.has(stem(key)) && !sources.some((source) => source.hasWord(key)),
      );
      statements.push({ start, end, novelty: novel.length / words.length });
    }
    start = end;
  }
  return statements;
}
