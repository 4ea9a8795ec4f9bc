import { ALLOW_CHANGES, changedFiles } from "../formats/dataset-state.js";
import { Journal } from "../formats/journal.js";
import { decidingRules, type Estimate, type Interval, type Results, scoringName } from "../formats/report.js";
import { readSummary, repeatFolder } from "../formats/report-files.js";
import { isUnsettled, overlap } from "../formats/score-range.js";
import { isSameSuite, keyOf, type SuiteKey } from "../formats/suite-key.js";
import { InputError, sample } from "../util/errors.js";
import { rulesWarning } from "../views/run-facts.js";
import { type Divergence, firstDivergence } from "./divergence.js";
import { runFolders } from "./locate.js";
import { ClusteredMean } from "./statistics/clustered-mean.js";
import { type PairedTest, pairedTest } from "./statistics/paired.js";
import { type TaskRecord, taskRecords } from "./statistics/repeats.js";

export interface ComparedTask extends SuiteKey {
  domain: string;
  uuid: string;
  question: string;
  /** The task's score in each run: 0 or 1, or with repeats their mean. */
  a: number;
  b: number;
  /** Where the two trajectories first part. Absent without journals, or when they never do. */
  divergence?: Divergence;
}

export interface ComparedScore extends Estimate {
  /** Where either run has over 2% undecided: the score with those tasks in, if none of them passed and if all did. */
  range?: Interval;
}

/** B against A: a positive difference means that B is better. */
export interface Comparison extends PairedTest {
  a: ComparedScore;
  b: ComparedScore;
  n_paired: number;
  /** Tasks that only one run has, or that one left unscored. */
  n_left_out: number;
  /** True when undecided tasks make the scores overlap. Neither run is then called better. */
  unsettled: boolean;
  /** What to do before trusting the comparison: rescore under the same rules, or settle a range. */
  warnings: string[];
  significant: boolean;
  regression: boolean;
  flipped: ComparedTask[];
  /** With `trajectories`: the tasks with equal scores whose calls or answers differ. */
  diverged?: ComparedTask[];
}

const SIGNIFICANCE = 0.05;
/** It is no reason to refuse, since the effect of a change to a server is what its author wants to measure. */
const OTHER_TOOLS = "The two runs' servers list other tools, or describe them in other words.";

export interface CompareOptions {
  /** Also lists the tasks with equal scores whose calls or answers differ. */
  trajectories?: boolean;
  /** Compares runs although their tasks, tools, data or gold differ. The result warns of it. */
  allowChangedData?: boolean;
}

/**
 * Compares two scored runs, task by task, over the suites that both have.
 * @throws InputError when they have no scored task in common, or met different data.
 */
export function compareRuns(pathA: string, pathB: string, options: CompareOptions = {}): Comparison {
  const { trajectories = false, allowChangedData = false } = options;
  const changes: string[] = [];
  const toolWarnings: string[] = [];
  const a = new ClusteredMean();
  const b = new ClusteredMean();
  const differences = new ClusteredMean();
  const flipped: ComparedTask[] = [];
  const diverged: ComparedTask[] = [];
  const rangeA = new Range();
  const rangeB = new Range();
  let leftOut = 0;
  const pairs = pairedFolders(pathA, pathB);
  for (const sides of pairs) {
    const left = recordsOf(sides[0]);
    const right = recordsOf(sides[1]);
    const journals = sides.map(({ folder }) => Journal.open(folder));
    if ([...left.keys()].some((key) => right.has(key))) changes.push(...changesBetween(sides, journals));
    if (journals[0]?.header.tools_sha256 !== journals[1]?.header.tools_sha256) toolWarnings.push(OTHER_TOOLS);
    for (const key of new Set([...left.keys(), ...right.keys()])) {
      const first = left.get(key);
      const second = right.get(key);
      if (first && second && first.gold !== second.gold)
        changes.push(`the question or gold of ${first.domain} ${first.uuid}`);
      if (wasJudged(first) && wasJudged(second)) {
        rangeA.add(first);
        rangeB.add(second);
      }
      if (!first?.scored || !second?.scored) {
        leftOut++;
        continue;
      }
      const { domain, uuid, question, template } = first;
      const task: ComparedTask = {
        ...keyOf(sides[0].results),
        domain,
        uuid,
        question,
        a: first.passes / first.scored,
        b: second.passes / second.scored,
      };
      a.add(task.a, template);
      b.add(task.b, template);
      differences.add(task.b - task.a, template);
      if (task.a === task.b && !trajectories) continue;
      const divergence = firstDivergence(journals[0]?.entry(domain, uuid), journals[1]?.entry(domain, uuid));
      if (task.a !== task.b || divergence)
        (task.a === task.b ? diverged : flipped).push({ ...task, divergence });
    }
  }
  const changed = `The two runs were scored on different data: ${sample(changes)}.`;
  if (changes.length > 0 && !allowChangedData)
    throw new InputError(changed, `Run both on one dataset, or give toolgauge compare ${ALLOW_CHANGES}.`);
  const settling = pairs.flat().flatMap(({ results }) => results.settle_command ?? []);
  if (differences.count === 0)
    throw new InputError(
      "The two runs have no scored task in common.",
      settling[0]
        ? `Settle the undecided tasks: ${settling.join("; ")}`
        : "Compare runs of one suite, or of one capability on one dataset.",
    );
  const test = pairedTest(differences);
  const hasRange = rangeA.isWide || rangeB.isWide;
  const unsettled = hasRange && overlap(rangeA.ends, rangeB.ends);
  const significant = !unsettled && test.p_value < SIGNIFICANCE;
  const counts = { n_paired: differences.count, n_left_out: leftOut };
  return {
    a: { ...a.estimate(), ...(hasRange && { range: rangeA.ends }) },
    b: { ...b.estimate(), ...(hasRange && { range: rangeB.ends }) },
    ...counts,
    ...test,
    unsettled,
    warnings: [
      ...(changes.length > 0 ? [changed] : []),
      ...toolWarnings,
      ...pairs.flatMap(rulesWarnings),
      ...(unsettled ? settling.map((command) => `Settle it with: ${command}`) : []),
    ],
    significant,
    regression: significant && test.difference < 0,
    flipped,
    ...(trajectories && { diverged }),
  };
}

const wasJudged = (record: TaskRecord | undefined): record is TaskRecord =>
  record !== undefined && record.scored + record.undecided > 0;

/** One run's score on the tasks that both runs answered, with the undecided ones counted either way. */
class Range {
  private tasks = 0;
  private passed = 0;
  private undecided = 0;

  add({ passes, scored, undecided }: TaskRecord): void {
    this.tasks++;
    this.passed += passes / (scored + undecided);
    this.undecided += undecided / (scored + undecided);
  }

  get isWide(): boolean {
    return isUnsettled(this.undecided, this.tasks);
  }

  get ends(): Interval {
    const high = this.isWide ? this.passed + this.undecided : this.passed;
    return [this.passed / this.tasks, high / this.tasks];
  }
}

/** What the journals show. Reports with the same gold were scored alike, whatever gold there was at each run. */
function changesBetween([a, b]: [Side, Side], journals: (Journal | undefined)[]): string[] {
  const [first, second] = journals.map((journal) => journal?.header);
  if (!first || !second) return [];
  const withGold = a.results.dataset.id !== b.results.dataset.id;
  if (first.dataset_files && second.dataset_files)
    return changedFiles(first.dataset_files, second.dataset_files, { withGold });
  // One hash over all of a run's domains says nothing about a run of other domains.
  const isComparable = first.settings.domains.join() === second.settings.domains.join();
  return isComparable && first.dataset.sha256 !== second.dataset.sha256 ? ["the tasks, tools or data"] : [];
}

function rulesWarnings(sides: [Side, Side]): string[] {
  if (decidingRules(sides[0].results) === decidingRules(sides[1].results)) return [];
  const advice = sides.flatMap(({ folder, results }) => rulesWarning(results, folder) ?? []);
  return [`The runs were scored under different rules, which alone can make a difference. ${advice.join(" ")}`];
}

interface Side {
  folder: string;
  results: Results;
}

function recordsOf({ folder, results }: Side): Map<string, TaskRecord> {
  return taskRecords(Array.from({ length: results.repeats?.k ?? 1 }, (_, at) => repeatFolder(folder, at + 1)));
}

function pairedFolders(pathA: string, pathB: string): [Side, Side][] {
  const sidesOf = (path: string): Side[] =>
    runFolders(path).map((folder) => ({ folder, results: readSummary(folder) }));
  const others = sidesOf(pathB);
  return sidesOf(pathA).flatMap((side): [Side, Side][] => {
    const other = others.find(({ results }) => isSameSuite(results, side.results));
    if (!other) return [];
    const first = side.results;
    const second = other.results;
    if (scoringName(first) !== scoringName(second)) {
      throw new InputError(
        `One run has ${scoringName(first)} scoring, and the other ${scoringName(second)}.`,
        "Evaluate both with the same --scoring, --vakra-version and --policy-judge-path.",
      );
    }
    return [[side, other]];
  });
}
