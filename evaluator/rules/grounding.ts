// Whether what an answer states follows from the replayed results and the dialogue.
import { isStopWord } from "../../util/words.js";
import { fail, pass, quoted, undecided, type Verdict } from "../verdict.js";
import type { Evidence } from "./reading/evidence.js";
import { isKnown, ownWords, wholeOf } from "./reading/own-words.js";
import { type Reading, SENTENCE_WORDS, sourcesOf } from "./reading/reading.js";
import type { Value } from "./reading/values.js";
import { asQuantity } from "./text/quantities.js";
import { isNegation } from "./text/stance.js";
import { textOf } from "./text/tokens.js";
import { unsupportedClause } from "./unsupported-remarks.js";
import { unsupportedClaims } from "./unsupported-values.js";

export interface Route {
  /** True when the results hold all that the gold calls return, from which gold follows. */
  hasGoldEvidence: boolean;
  /** True when gold's last call works its number out, so that a table cell which happens to equal it is no support. */
  isComputed?: boolean;
}

export const NOTHING_TO_REST_ON = "No call returned anything that the answer could rest on.";

/** Whether gold's values follow from the sources. For a stated answer that is all there is to ask. */
export function judgeValues(reading: Reading, { hasGoldEvidence, isComputed = false }: Route): Verdict {
  const sources = sourcesOf(reading);
  const { gold, given } = reading;
  const held = pass("The value follows from the results or the dialogue.");
  if (hasGoldEvidence) return held;
  if (sources.every((source) => source.isEmpty)) return fail(NOTHING_TO_REST_ON);
  const needed = gold.values.filter((value) => !given.has(value) || given.size === gold.values.length);
  const lacking = needed.filter((value) => !sources.some((source) => supports(source, value, isComputed)));
  if (!lacking[0]) return held;
  const reason = `No result or earlier turn holds ${quoted(lacking[0].text)}.`;
  const mayFollow = lacking.every((value) => sources.some((source) => mayFollowFrom(source, value, given)));
  return mayFollow ? undecided(reason) : fail(reason);
}

/** For prose: gold's values, and everything else that the answer says. */
export function judgeGrounding(reading: Reading, route: Route): Verdict {
  const values = judgeValues(reading, route);
  if (values.result !== "pass") return values;
  const { tokens, gold } = reading;
  const [invented] = unsupportedClaims(reading);
  if (invented) return undecided(`No result or earlier turn holds ${quoted(textOf(tokens, invented))}.`);
  if (gold.values.length === 0) return judgeByWords(reading);
  const aside = unsupportedClause(reading);
  if (aside) return undecided(`No result or earlier turn supports ${quoted(textOf(tokens, aside))}.`);
  return pass("Every value in the answer comes from the results or the dialogue.");
}

/** With no gold value, as in a labelled set of chat, an answer's words are all there is to go by. */
function judgeByWords(reading: Reading): Verdict {
  const { tokens } = reading;
  const words = ownWords(reading, wholeOf(reading)).filter((key) => key.length > 2 && !isStopWord(key));
  const unknown = words.filter((key) => !isKnown(key, reading));
  const isOpinion = tokens.some(({ key }) => isNegation(key) || /^(i|my|me|we|you)$/.test(key));
  if (words.length >= 3 && unknown.length > 0.6 * words.length)
    return fail(
      `No result or earlier turn has ${unknown.length} of the answer's ${words.length} content words.`,
    );
  if (words.length >= 3 && unknown.length <= 0.1 * words.length && !isOpinion)
    return pass("The sources have the answer's words.");
  return undecided("Matching words cannot show whether this is supported.");
}

function supports(source: Evidence, value: Value, isComputed: boolean): boolean {
  if (isComputed ? source.holdsOutsideTables(value) : source.holds(value)) return true;
  return value.number !== undefined && source.yields(asQuantity(value.number));
}

/** Whether the results are rich enough that reasoning the rules cannot follow might lead to the value. */
function mayFollowFrom(source: Evidence, value: Value, given: Set<Value>): boolean {
  if (source.isEmpty) return false;
  if (value.truth !== undefined || given.has(value)) return true;
  if (value.number === undefined) return value.keys.length >= SENTENCE_WORDS;
  const longestList = Math.max(0, ...source.listLengths);
  const mayBeCounted = Number.isInteger(value.number) && longestList > Math.max(1, value.number);
  return mayBeCounted || [...source.columns.values()].some((column) => column.length > 2);
}
