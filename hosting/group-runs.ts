import { mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { JournalWriter } from "../benchmark/journal-writer.js";
import type { MountedSuite } from "../benchmark/mounted-suite.js";
import { headerOf } from "../benchmark/plan.js";
import { removeDerivedFiles } from "../benchmark/run-folder.js";
import { type Journal, journalPath, type RunHeader } from "../formats/journal.js";
import { aboutSuite } from "../formats/suite-key.js";
import { append } from "../util/append.js";
import { messageOf } from "../util/errors.js";
import { lockFolder } from "../util/folder-lock.js";
import { sha256 } from "../util/json.js";
import type { Challenge, Challenges } from "./challenges.js";
import type { Instance, InstanceStore, RunGroup } from "./instance-store.js";
import { settingsOf } from "./run-settings.js";
import type { HostSetup } from "./setup.js";

/** A challenge, and the one of its instances that goes into the run. */
interface Counted {
  instance: Instance;
  challenge: Challenge;
}

/** A run is written whole each time, so writing gets at most this share of the server's time. */
const WRITING_SHARE = 0.1;
const RETRY_MS = 5000;

/** A name from outside as a folder's name. One that had to change gets a hash, so that no two meet. */
function folderName(name: string): string {
  if (/^[a-z0-9][a-z0-9_-]{0,63}$/.test(name)) return name;
  return `${name.replace(/[^A-Za-z0-9_-]+/g, "-").slice(0, 48)}+${sha256(name).slice(0, 8)}`;
}

/** Which of one challenge's instances counts. They are given oldest first. Undefined while none has a verdict. */
function firstVerdict(instances: Instance[]): Instance | undefined {
  const faultless = instances.filter(({ outcome }) => outcome !== "harness_fault");
  if (faultless.length === 0) return instances.at(-1);
  const [first] = faultless;
  const verdicts = faultless.filter(
    (instance) => instance.outcome === "answered" || (instance === first && instance.outcome !== null),
  );
  return verdicts.sort((left, right) => (left.stopped_ms ?? 0) - (right.stopped_ms ?? 0))[0];
}

/** Keeps an ordinary run folder for each run group, derived from the state. */
export class GroupRuns {
  private timer?: NodeJS.Timeout;
  private notBefore = 0;

  constructor(
    private readonly store: InstanceStore,
    private readonly challenges: Challenges,
    private readonly setup: HostSetup,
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
    const byChallenge = new Map<Challenge, Instance[]>();
    for (const instance of this.store.ofGroup(group)) {
      const challenge = this.challenges.ofInstance(instance);
      if (!challenge) return undefined;
      append(byChallenge, challenge, instance);
    }
    return [...byChallenge].flatMap(([challenge, instances]) => {
      const instance = firstVerdict(instances);
      return instance ? { instance, challenge } : [];
    });
  }

  private write(group: RunGroup): void {
    const counted = this.counted(group);
    // The folder of a group from other tasks or tools stays as it is, until a server has those again.
    if (!counted) return;
    const [first] = counted;
    if (first) {
      const { suite } = first.challenge;
      const groupFolder = join(this.setup.runs, folderName(group.owner), folderName(group.run_group));
      const folder = join(groupFolder, aboutSuite(suite.key).folder);
      const unlock = lockFolder(folder);
      try {
        this.replaceRun(folder, suite, this.headerFor(first, counted), counted);
      } finally {
        unlock();
      }
    }
    this.store.markWritten(group);
  }

  private replaceRun(folder: string, suite: MountedSuite, header: RunHeader, counted: Counted[]): void {
    const draft = join(folder, ".next");
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft);
    const journal = this.writeJournal(draft, header, counted);
    removeDerivedFiles(folder, header.settings);
    try {
      suite.export?.(journal, folder);
    } finally {
      // A suite's failing export must not cost the run its journal.
      renameSync(journalPath(draft), journalPath(folder));
      rmSync(draft, { recursive: true });
    }
  }

  private writeJournal(folder: string, header: RunHeader, counted: Counted[]): Journal {
    const writer = JournalWriter.create(folder, header);
    const lists = new Map<string, string[]>();
    try {
      for (const { instance, challenge } of counted) {
        const names = lists.get(instance.tool_list) ?? this.store.toolNames(instance.tool_list);
        lists.set(instance.tool_list, names);
        writer.appendTask(this.store.entryOf(instance, challenge.task), { names, offered: null });
      }
      writer.seal(undefined);
      return writer.journal;
    } finally {
      writer.close();
    }
  }

  /** The first instance names the agent, and dates the run. */
  private headerFor(first: Counted, counted: Counted[]): RunHeader {
    const { suite, toolsHash } = first.challenge;
    const tasks = new Map<string, number>();
    for (const { instance } of counted) tasks.set(instance.domain, (tasks.get(instance.domain) ?? 0) + 1);
    const settings = settingsOf(suite, first.instance, [...tasks.keys()].sort(), this.setup);
    return {
      ...headerOf(suite, settings, Object.fromEntries(tasks)),
      tools_sha256: toolsHash,
      started_at: new Date(first.instance.started_ms).toISOString(),
      hosted: true,
    };
  }
}
