import { fail, pass, quoted, undecided, type Verdict } from "../verdict.js";
import type { Evidence } from "./evidence.js";
import { type Quantity, states } from "./quantities.js";
import type { Claim, Reading } from "./reading.js";
import { keysIn, textOf } from "./tokens.js";
import type { Value } from "./values.js";

/** Among more numbers than this, some pair would give almost any small result by chance. */
const MOST_OPERANDS = 8;

export interface GroundingSources {
  /** The answers of the dialogue's earlier turns. */
  dialogue: Evidence;
  /** True when the results hold all that the gold calls return, from which gold follows. */
  hasGoldEvidence: boolean;
}

/** Whether what the answer states follows from the replayed results and the dialogue. */
export function judgeGrounding(reading: Reading, { dialogue, hasGoldEvidence }: GroundingSources): Verdict {
  const { evidence, gold, mentions, tokens } = reading;
  const sources = [evidence, dialogue];
  if (!hasGoldEvidence && sources.every((source) => source.isEmpty)) {
    return fail("No call returned anything that the answer could rest on.");
  }
  const stated = gold.values.length === 1 ? gold.values : [...new Set(mentions.map(({ value }) => value))];
  const lacking = hasGoldEvidence
    ? []
    : stated.filter((value) => !sources.some((source) => supports(source, value)));
  if (lacking[0]) {
    const reason = `No result or earlier turn holds ${quoted(lacking[0].text)}.`;
    const mayFollow = lacking.every((value) => sources.some((source) => mayFollowFrom(source, value, reading)));
    return mayFollow ? undecided(reason) : fail(reason);
  }
  const invented = reading.claims.find(
    (claim) => !sources.some((source) => supportsClaim(source, claim, reading)),
  );
  if (invented) return undecided(`No result or earlier turn holds ${quoted(textOf(tokens, invented))}.`);
  return pass("Every value in the answer comes from the results or the dialogue.");
}

function supports(source: Evidence, value: Value): boolean {
  if (source.holds(value)) return true;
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
  const totals = columns.map((column) => column.reduce((sum, number) => sum + number, 0));
  const candidates = [
    ...source.listLengths,
    ...totals,
    ...totals.map((total, index) => total / (columns[index]?.length ?? 1)),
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
