import type { Capability } from "../formats/capabilities.js";
import { InputError } from "../formats/errors.js";
import { Journal } from "../formats/journal.js";
import type { Estimate, Results } from "../formats/report.js";
import { readSummary, repeatFolder } from "../formats/report-files.js";
import { type Divergence, firstDivergence } from "./divergence.js";
import { runFolders } from "./locate.js";
import { ClusteredMean } from "./statistics/clustered-mean.js";
import { type PairedTest, pairedTest } from "./statistics/paired.js";
import { type TaskRecord, taskRecords } from "./statistics/repeats.js";

export interface ComparedTask {
  capability: Capability;
  domain: string;
  uuid: string;
  question: string;
  /** The task's score in each run: 0 or 1, or with repeats their mean. */
  a: number;
  b: number;
  /** Where the two trajectories first part. Absent without journals, or when they never do. */
  divergence?: Divergence;
}

/** B against A: a positive difference means that B is better. */
export interface Comparison extends PairedTest {
  a: Estimate;
  b: Estimate;
  n_paired: number;
  /** Tasks that only one run has, or that one left unscored. */
  n_left_out: number;
  significant: boolean;
  regression: boolean;
  flipped: ComparedTask[];
  /** With `trajectories`: the tasks with equal scores whose calls or answers differ. */
  diverged?: ComparedTask[];
}

const SIGNIFICANCE = 0.05;

/** Compares two scored runs, task by task, over the capabilities that both have. */
export function compareRuns(pathA: string, pathB: string, { trajectories = false } = {}): Comparison {
  const [a, b, differences] = [new ClusteredMean(), new ClusteredMean(), new ClusteredMean()];
  const [flipped, diverged]: [ComparedTask[], ComparedTask[]] = [[], []];
  let leftOut = 0;
  for (const sides of pairedFolders(pathA, pathB)) {
    const { capability } = sides[0].results;
    const [left, right] = sides.map(recordsOf) as [Map<string, TaskRecord>, Map<string, TaskRecord>];
    const journals = sides.map(({ folder }) => Journal.open(folder));
    for (const key of new Set([...left.keys(), ...right.keys()])) {
      const [first, second] = [left.get(key), right.get(key)];
      if (!first?.scored || !second?.scored) {
        leftOut++;
        continue;
      }
      const { domain, uuid, question, template } = first;
      const task: ComparedTask = {
        capability,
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
  if (differences.count === 0)
    throw new InputError(
      "The two runs have no scored task in common.",
      "Compare runs of one capability on one dataset.",
    );
  const test = pairedTest(differences);
  const significant = test.p_value < SIGNIFICANCE;
  const counts = { n_paired: differences.count, n_left_out: leftOut };
  return {
    a: a.estimate(),
    b: b.estimate(),
    ...counts,
    ...test,
    significant,
    regression: significant && test.difference < 0,
    flipped,
    ...(trajectories && { diverged }),
  };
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
    const other = others.find(({ results }) => results.capability === side.results.capability);
    if (!other) return [];
    const [first, second] = [side.results, other.results];
    if (first.scoring !== second.scoring) {
      throw new InputError(
        `One run has ${first.scoring} scoring, and the other ${second.scoring}.`,
        "Evaluate both with the same --scoring.",
      );
    }
    return [[side, other]];
  });
}
