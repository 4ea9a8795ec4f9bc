import { fail, pass, quoted, undecided, type Verdict } from "../verdict.js";
import type { Evidence } from "./evidence.js";
import { sideStatements } from "./prose.js";
import { type Quantity, states } from "./quantities.js";
import type { Claim, Reading } from "./reading.js";
import { hasNegation } from "./stance.js";
import { keysIn, textOf } from "./tokens.js";
import type { Value } from "./values.js";

/** Among more numbers than this, some pair would give almost any small result by chance. */
const MOST_OPERANDS = 8;

export interface GroundingSources {
  /** The answers of the dialogue's earlier turns. */
  dialogue: Evidence;
  /** True when the results hold all that the gold calls return, from which gold follows. */
  hasGoldEvidence: boolean;
  /** True when gold's last call works its number out, so that a table cell which happens to equal it is no support. */
  isComputed?: boolean;
}

/** Whether what the answer states follows from the replayed results and the dialogue. */
export function judgeGrounding(
  reading: Reading,
  { dialogue, hasGoldEvidence, isComputed = false }: GroundingSources,
): Verdict {
  const { evidence, gold, mentions, tokens } = reading;
  const sources = [evidence, dialogue];
  if (!hasGoldEvidence && sources.every((source) => source.isEmpty)) {
    return fail("No call returned anything that the answer could rest on.");
  }
  const stated = gold.values.length === 1 ? gold.values : [...new Set(mentions.map(({ value }) => value))];
  const lacking = hasGoldEvidence
    ? []
    : stated.filter((value) => !sources.some((source) => supports(source, value, isComputed)));
  if (lacking[0]) {
    const reason = `No result or earlier turn holds ${quoted(lacking[0].text)}.`;
    const mayFollow = lacking.every((value) => sources.some((source) => mayFollowFrom(source, value, reading)));
    return mayFollow ? undecided(reason) : fail(reason);
  }
  const invented = reading.claims.find(
    (claim) => !sources.some((source) => supportsClaim(source, claim, reading)),
  );
  if (invented) return undecided(`No result or earlier turn holds ${quoted(textOf(tokens, invented))}.`);
  const [boldest] = sideStatements(reading, sources).sort((left, right) => right.novelty - left.novelty);
  // With gold values, the rest of an answer is an aside. Without, its prose is all there is to check.
  const hasGold = gold.values.length > 0;
  if (boldest && boldest.novelty > (hasGold ? 0.7 : 0.1)) {
    const reason = `No result or earlier turn supports ${quoted(textOf(tokens, boldest))}.`;
    return hasGold || boldest.novelty <= 0.6 ? undecided(reason) : fail(reason);
  }
  if (
    !hasGold &&
    (!boldest ||
      hasNegation(keysIn(tokens, { start: 0, end: tokens.length })) ||
      /\b(I|my|me|we|you)\b/i.test(reading.answer))
  ) {
    return undecided(
      "Matching words cannot show whether a denial, an opinion or a very short remark is supported.",
    );
  }
  return pass("Every value in the answer comes from the results or the dialogue.");
}

function supports(source: Evidence, value: Value, isComputed: boolean): boolean {
  if (isComputed ? source.holdsOutsideTables(value) : source.holds(value)) return true;
  if (value.number === undefined) return false;
  const step = Number.isInteger(value.number) ? 0 : 0.01;
  return isDerived(source, { start: 0, end: 0, value: value.number, step, percent: false, weak: false });
}

function supportsClaim(source: Evidence, claim: Claim, { tokens }: Reading): boolean {
  if (claim.fact || claim.doubtful) return true;
  if (claim.quantity) {
    const wasPassed = source.passedOn.has(`#${claim.quantity.value}`);
    return wasPassed || source.holdsQuantity(claim.quantity) || isDerived(source, claim.quantity);
  }
  if (claim.dates) return claim.dates.some((date) => source.holdsDate(date));
  return keysIn(tokens, claim).every((key) => source.hasWord(key));
}

/** A count, total or mean of a column, or one step of arithmetic on two results. */
function isDerived(source: Evidence, quantity: Quantity): boolean {
  const columns = [...source.columns.values()];
  const whole = [...source.columns].flatMap(([key, column]) => (source.samples.has(key) ? [] : [column]));
  const totals = whole.map((column) => column.reduce((sum, number) => sum + number, 0));
  const candidates = [
    ...source.listLengths,
    ...totals,
    ...totals.map((total, index) => total / (whole[index]?.length ?? 1)),
  ];
  // Among many numbers, those that a call gave alone are the likely operands.
  const all = columns.flat();
  const operands =
    all.length <= MOST_OPERANDS ? all : [...new Set(columns.filter(({ length }) => length === 1).flat())];
  if (operands.length <= MOST_OPERANDS) {
    operands.forEach((left, position) => {
      for (const right of operands.toSpliced(position, 1)) {
        candidates.push(
          left + right,
          left - right,
          left * right,
          left / right,
          (100 * left) / right,
          (100 * (left - right)) / right,
        );
      }
    });
  }
  return candidates.some((candidate) => Number.isFinite(candidate) && states(quantity, candidate));
}

/** Whether the results are rich enough that reasoning the rules cannot follow might lead to the value. */
function mayFollowFrom(source: Evidence, value: Value, { given }: Reading): boolean {
  if (source.isEmpty) return false;
  if (value.truth !== undefined || given.has(value)) return true;
  if (value.number === undefined) return value.keys.length >= 6;
  const longestList = Math.max(0, ...source.listLengths);
  const mayBeCounted = Number.isInteger(value.number) && longestList > Math.max(1, value.number);
  return mayBeCounted || [...source.columns.values()].some((column) => column.length > 2);
}
