import { offerOf } from "../../evaluator/report/shown.js";
import type { Score } from "../../evaluator/score.js";
import type {
  DomainScorer,
  Flags,
  Judging,
  RunToScore,
  ScoredTask,
  Scorer,
  ScoringFacts,
} from "../../evaluator/scorer.js";
import { changedFiles, GOLD } from "../../formats/dataset-state.js";
import type { Journal, TaskEntry } from "../../formats/journal.js";
import type { SuiteKey } from "../../formats/suite-key.js";
import type { Task } from "../../formats/task.js";
import { InputError } from "../../util/errors.js";
import { canonicalJson, sha256 } from "../../util/json.js";
import type { MountedSuite } from "../mounted-suite.js";
import { asPlayed, toDialogue, toTaskReport } from "./task-report.js";

const NOT_RUN: Score = { status: "unscored", cause: "not_run", reason: "The run stopped before this task." };

/** Scores a run from its journal alone. No call is sent again. */
export class JournalScorer implements Scorer {
  readonly key: SuiteKey;
  readonly source: Scorer["source"];
  readonly notes: string[] = [];

  constructor(private readonly suite: MountedSuite) {
    this.key = suite.key;
    this.source = { path: suite.origin.path || suite.id, flag: suite.originFlag };
  }

  facts(): ScoringFacts {
    const { suite } = this;
    const domains = suite.domains();
    // Runs of the same tasks can be ranked together, whatever build of the tools each met.
    const { files } = suite.state(domains, { withGold: true });
    const ofTasks = domains.map((domain) => [domain, files[`tasks/${domain}`], files[`${GOLD}/${domain}`]]);
    const id = sha256(canonicalJson(ofTasks)).slice(0, 16);
    const n_tasks = domains.reduce((sum, domain) => sum + suite.tasks(domain).size, 0);
    const { name, path, starter } = suite.origin;
    return { groundtruth_dir: path, scoring: "strict", dataset: { name, starter, id, n_tasks } };
  }

  domainsOf(run: RunToScore): string[] {
    const { domains } = journalOf(run).header.settings;
    const known = this.suite.domains();
    const gone = domains.find((domain) => !known.includes(domain));
    if (gone === undefined) return domains;
    throw new InputError(
      `${this.source.path} has no domain "${gone}", which the run has.`,
      "Name the run's own suite with --suite.",
    );
  }

  changesSince(run: RunToScore, chosen?: string[]): string[] {
    const domains = this.domainsOf(run).filter((domain) => !chosen?.length || chosen.includes(domain));
    return changedFiles(
      journalOf(run).header.dataset_files ?? {},
      this.suite.state(domains, { withGold: true }).files,
    );
  }

  async openDomain(run: RunToScore, domain: string, judging: Judging): Promise<DomainScorer> {
    const journal = journalOf(run);
    const tasks = this.suite.tasks(domain);
    const attempted = new Set(journal.uuids(domain));
    const asked = askedTasks(journal, domain, [...tasks.keys()]);
    return {
      asked,
      attempted,
      withoutGold: (journal.header.tasks[domain] ?? 0) - asked.length,
      score: (uuid) => this.scoreTask(tasks.get(uuid) as Task, journal, judging),
    };
  }

  flagsFor(run: RunToScore): Flags {
    const { path } = this.suite.origin;
    return { suite: path === journalOf(run).header.dataset.path ? undefined : path };
  }

  /** It holds nothing open. Whoever opened the suite closes that. */
  async close(): Promise<void> {}

  private async scoreTask(task: Task, journal: Journal, judging: Judging): Promise<ScoredTask> {
    const name = `${task.domain}/${task.uuid}`;
    const entry = journal.entry(task.domain, task.uuid);
    const context = { judge: judging.judgeFor(name, "strict"), settings: journal.header.settings };
    const given = entry ? await this.suite.score(task, entry, context) : NOT_RUN;
    const listed = journal.toolLists.get(entry?.tools?.list ?? "") ?? [];
    const cause = entry && lackedTool(given, entry, journal) ? "tool_not_offered" : given.cause;
    const score = { ...given, cause, checks: given.checks ?? {} };
    const report = toTaskReport(task, entry, judging.revise?.(name, score) ?? score);
    const needed = given.gold?.calls.length ? given.gold.calls : undefined;
    const toolUse = { calls: entry?.calls.map(asPlayed) ?? [], needed, listed, changesState: true };
    return { report, dialogue: toDialogue(report), weight: 1, toolUse };
  }
}

/** Whether a task failed for want of a tool that the shortlist left out. */
function lackedTool({ status, cause, checks, gold }: Score, entry: TaskEntry, { toolLists }: Journal): boolean {
  if (status !== "failed" || cause === "policy" || checks?.finished?.result !== "pass") return false;
  const listed = toolLists.get(entry.tools?.list ?? "") ?? [];
  const wasOffered = offerOf(toolLists, entry);
  const uncalled = gold?.calls.filter(({ name }) => !entry.calls.some((call) => call.name === name)) ?? [];
  return uncalled.some(({ name }) => listed.includes(name) && !wasOffered?.(name));
}

function journalOf({ folder, journal }: RunToScore): Journal {
  if (journal) return journal;
  throw new InputError(`${folder} has no journal.`, "Name the folder that a run wrote.");
}

/**
 * The run's tasks that the suite still has. Where tasks have been added or moved since, those in the journal come
 * first, so that no attempt gives its place to a task that was never asked.
 */
function askedTasks(journal: Journal, domain: string, all: string[]): string[] {
  const attempted = all.filter((uuid) => journal.outcomeOf(domain, uuid));
  if (journal.header.hosted) return attempted;
  const neverRun = (journal.header.tasks[domain] ?? 0) - journal.uuids(domain).length;
  const others = all.filter((uuid) => !journal.outcomeOf(domain, uuid)).slice(0, Math.max(0, neverRun));
  const asked = new Set([...attempted, ...others]);
  return all.filter((uuid) => asked.has(uuid));
}
