import { mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { JournalWriter } from "../benchmark/journal-writer.js";
import { headerOf } from "../benchmark/plan.js";
import { removeDerivedFiles } from "../benchmark/run-folder.js";
import { journalPath, type RunHeader, type RunSettings } from "../formats/journal.js";
import type { Task } from "../formats/task.js";
import { CAPABILITIES } from "../formats/vakra/capabilities.js";
import type { Dataset } from "../formats/vakra/dataset.js";
import { writeSubmissionFiles } from "../suites/vakra/submissions/write-files.js";
import { VakraSuite } from "../suites/vakra/vakra-suite.js";
import { messageOf } from "../util/errors.js";
import { lockFolder } from "../util/folder-lock.js";
import { sha256 } from "../util/json.js";
import type { Instance, InstanceStore, RunGroup } from "./instance-store.js";
import type { Instances } from "./instances.js";

export interface GroupRunSetup {
  /** Where the run folders go. */
  runs: string;
  dataset: Dataset;
  settings: Pick<RunSettings, "max_tool_calls" | "timeout_s" | "tool_timeout_s" | "retriever">;
  warn(text: string): void;
}

interface Counted {
  instance: Instance;
  task: Task;
}

/** A run is written whole each time, so writing gets at most this share of the server's time. */
const WRITING_SHARE = 0.1;
const RETRY_MS = 5000;

/** A name from outside as a folder's name. One that had to change gets a hash, so that no two meet. */
function folderName(name: string): string {
  if (/^[a-z0-9][a-z0-9_-]{0,63}$/.test(name)) return name;
  return `${name.replace(/[^A-Za-z0-9_-]+/g, "-").slice(0, 48)}+${sha256(name).slice(0, 8)}`;
}

/** Of one challenge's instances, in the order of their making. Undefined while none has a say. */
function firstVerdict(instances: Instance[]): Instance | undefined {
  const fair = instances.filter(({ outcome }) => outcome !== "harness_fault");
  if (fair.length === 0) return instances.at(-1);
  const ended = fair.filter(({ outcome }, at) => outcome === "answered" || (at === 0 && outcome !== null));
  return ended.sort((left, right) => (left.stopped_ms ?? 0) - (right.stopped_ms ?? 0))[0];
}

/** Keeps an ordinary run folder for each run group, derived from the state. */
export class GroupRuns {
  private timer?: NodeJS.Timeout;
  private notBefore = 0;

  constructor(
    private readonly store: InstanceStore,
    private readonly instances: Pick<Instances, "challengeOf">,
    private readonly setup: GroupRunSetup,
  ) {}

  writeSoon(): void {
    this.timer ??= setTimeout(() => this.writeNow(), Math.max(0, this.notBefore - performance.now())).unref();
  }

  writeNow(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const started = performance.now();
    let pause = 0;
    for (const group of this.store.unwrittenGroups()) {
      try {
        this.write(group);
      } catch (error) {
        this.setup.warn(`The run of group "${group.run_group}" is not up to date: ${messageOf(error)}`);
        pause = RETRY_MS;
      }
    }
    this.notBefore = started + pause + (performance.now() - started) / WRITING_SHARE;
    if (pause > 0) this.writeSoon();
  }

  close(): void {
    this.writeNow();
    clearTimeout(this.timer);
  }

  /**
   * A challenge's first verdict counts, so that trying until one is accepted gains nothing. A first instance that is
   * stopped or expires before any verdict is that verdict.
   */
  private counted(group: RunGroup): Counted[] | undefined {
    const byChallenge = new Map<string, { task: Task; instances: Instance[] }>();
    for (const instance of this.store.ofGroup(group)) {
      const task = this.instances.challengeOf(instance)?.task;
      if (!task) return undefined;
      const tried = byChallenge.get(instance.challenge_id) ?? { task, instances: [] };
      tried.instances.push(instance);
      byChallenge.set(instance.challenge_id, tried);
    }
    return [...byChallenge.values()].flatMap(({ task, instances }) => {
      const instance = firstVerdict(instances);
      return instance ? { instance, task } : [];
    });
  }

  private write(group: RunGroup): void {
    const counted = this.counted(group);
    // The folder of a group from another dataset stays as it is, until a server has that dataset again.
    if (!counted) return;
    if (counted.length > 0) {
      const { owner, run_group, capability } = group;
      const folder = join(
        this.setup.runs,
        folderName(owner),
        folderName(run_group),
        CAPABILITIES[capability].folder,
      );
      const unlock = lockFolder(folder);
      try {
        this.replaceRun(folder, counted);
      } finally {
        unlock();
      }
    }
    this.store.markWritten(group);
  }

  private replaceRun(folder: string, counted: Counted[]): void {
    const header = this.headerFor(counted);
    const draft = join(folder, ".next");
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft);
    const writer = JournalWriter.create(draft, header);
    const lists = new Map<string, string[]>();
    try {
      for (const { instance, task } of counted) {
        const names = lists.get(instance.tool_list) ?? this.store.toolNames(instance.tool_list);
        lists.set(instance.tool_list, names);
        writer.appendTask(this.store.entryOf(instance, task), { names, offered: null });
      }
      writer.seal(undefined);
    } finally {
      writer.close();
    }
    removeDerivedFiles(folder, header.settings);
    for (const domain of header.settings.domains)
      writeSubmissionFiles(folder, writer.journal, domain, writer.journal.uuids(domain));
    renameSync(journalPath(draft), journalPath(folder));
    rmSync(draft, { recursive: true });
  }

  private headerFor(counted: Counted[]): RunHeader {
    const { dataset, settings: shared } = this.setup;
    const { capability, agent_name, agent_version, started_ms } = (counted[0] as Counted).instance;
    const tasks: Record<string, number> = {};
    for (const { task } of counted) tasks[task.domain] = (tasks[task.domain] ?? 0) + 1;
    const settings: RunSettings = {
      ...shared,
      capability,
      domains: Object.keys(tasks).sort(),
      split: dataset.split,
      max_samples_per_domain: null,
      // The prefix keeps a caller's words from ever being taken for a built-in agent or a file.
      agent: `remote:${`${agent_name} ${agent_version}`.trim().replace(/[/\\]/g, "-")}`,
      agent_sha256: null,
      provider: null,
      model: null,
      temperature: null,
      top_k_tools: 0,
      max_iterations: shared.max_tool_calls ?? 0,
      retriever: capability === 4 ? shared.retriever : undefined,
    };
    return {
      ...headerOf(new VakraSuite(dataset, capability), settings, tasks),
      started_at: new Date(started_ms).toISOString(),
      hosted: true,
    };
  }
}
