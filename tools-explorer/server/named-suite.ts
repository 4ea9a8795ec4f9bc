import { identityOf } from "../../agents/create-agent.js";
import { toTaskReport } from "../../benchmark/mount/task-report.js";
import { episodeContextOf, type MountedSuite } from "../../benchmark/mounted-suite.js";
import { resolveSettings } from "../../benchmark/settings.js";
import { entryHead } from "../../formats/entry-head.js";
import type { RunSettings, TaskEntry } from "../../formats/journal.js";
import type { TaskReport } from "../../formats/report.js";
import type { SuiteKey } from "../../formats/suite-key.js";
import type { Task, TaskIndex } from "../../formats/task.js";
import { noUsage } from "../../formats/usage.js";
import type { SuiteListing } from "../api.js";
import { type ExploredSuite, findTask, requireDomain, type SessionTools } from "./explored-suite.js";
import { ManualAttempt } from "./manual-attempt.js";
import type { Source } from "./source.js";

/** Each session may hold processes of its own. */
const MAX_SESSIONS = 8;
/** A session that is left open ends after a day. */
const SESSION_SECONDS = 24 * 60 * 60;

/**
 * The suite that the user named with --suite. Nothing of it is started before a session is opened.
 * @throws InputError when it has no tasks.
 */
export function suiteSource(suite: MountedSuite, toolTimeoutSeconds: number | undefined): Source {
  return { name: suite.id, suites: [new NamedSuite(suite, toolTimeoutSeconds)], close: () => suite.close() };
}

class NamedSuite implements ExploredSuite {
  readonly key: SuiteKey;
  readonly maxSessions: number;
  private readonly settings: RunSettings;
  private isPrepared = false;

  constructor(
    private readonly suite: MountedSuite,
    toolTimeoutSeconds: number | undefined,
  ) {
    this.key = suite.key;
    this.maxSessions = Math.min(MAX_SESSIONS, suite.maxConcurrency ?? Infinity);
    const choices = { topKTools: 0, timeoutSeconds: SESSION_SECONDS, toolTimeoutSeconds };
    this.settings = resolveSettings(suite, identityOf({}), choices);
  }

  listing(): SuiteListing {
    const { suite } = this;
    const domains = suite.domains().filter((domain) => suite.tasks(domain).size > 0);
    return {
      ...this.key,
      toolDomains: domains,
      taskDomains: domains,
      hasEffects: !suite.replayable,
      hasState: true,
    };
  }

  tasks(domain: string): TaskIndex {
    requireDomain(domain, this.suite.domains());
    return this.suite.tasks(domain);
  }

  /** A suite gives its gold only with a score, so this scores an attempt that did nothing. */
  async gold(task: Task): Promise<TaskReport["gold"]> {
    const score = await this.suite.score(task, emptyAttempt(task), { settings: this.settings });
    return toTaskReport(task, undefined, score).gold;
  }

  async open(domain: string, uuid?: string): Promise<SessionTools> {
    const { suite, settings } = this;
    const [first = ""] = this.tasks(domain).keys();
    const task = findTask(this, domain, uuid ?? first);
    if (!this.isPrepared) await suite.prepare(episodeContextOf(settings), settings.domains);
    // If the task cannot be opened, what was prepared may be gone, so the next try prepares again.
    this.isPrepared = false;
    const attempt = new ManualAttempt(suite, task, settings);
    await attempt.started();
    this.isPrepared = true;
    return attempt;
  }
}

function emptyAttempt(task: Task): TaskEntry {
  return {
    ...entryHead(task),
    outcome: "answered",
    error: "",
    answer: "",
    duration_s: 0,
    tools: null,
    calls: [],
    messages: [],
    usage: noUsage(),
  };
}
