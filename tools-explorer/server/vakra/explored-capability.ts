import type { TaskReport } from "../../../formats/report.js";
import type { SuiteKey } from "../../../formats/suite-key.js";
import type { Task, TaskIndex } from "../../../formats/task.js";
import type { ToolCall } from "../../../formats/tools.js";
import type { Capability } from "../../../formats/vakra/capabilities.js";
import { Replayer } from "../../../suites/vakra/scoring/replay.js";
import { scoreTask, unscored } from "../../../suites/vakra/scoring/score-task.js";
import { toTaskReport } from "../../../suites/vakra/scoring/task-report.js";
import { topicOf } from "../../../suites/vakra/scoring/topics.js";
import type { Connector } from "../../../suites/vakra/tools/connector.js";
import { DomainSessions } from "../../../suites/vakra/tools/sessions.js";
import { InputError, isHarnessFault, isInputError } from "../../../util/errors.js";
import type { SuiteListing, TaskId } from "../../api.js";
import { type ExploredSuite, requireDomain, type SessionTools } from "../explored-suite.js";
import { capabilityTools } from "./capability-tools.js";
import type { DatasetTasks } from "./dataset-tasks.js";

export const MAX_SESSIONS = 32;

/** One of a dataset's capabilities. Its tools only read, so they need no task, and an attempt is scored by replay. */
export class ExploredCapability implements ExploredSuite {
  readonly key: SuiteKey;
  readonly maxSessions: number = MAX_SESSIONS;

  constructor(
    private readonly capability: Capability,
    private readonly files: DatasetTasks,
    private readonly connector: Connector,
  ) {
    this.key = { capability };
  }

  listing(): SuiteListing {
    const { dataset } = this.files;
    return {
      ...this.key,
      toolDomains: dataset.toolDomains(this.capability),
      taskDomains: dataset.taskDomains(this.capability),
      hasEffects: false,
      hasState: false,
    };
  }

  tasks(domain: string): TaskIndex {
    return this.files.all(this.capability, domain);
  }

  async gold({ domain, uuid }: Task): Promise<TaskReport["gold"]> {
    const gold = this.files.gold(this.capability, domain, uuid);
    // Without the database, the gold calls are still worth showing.
    const goldReplay = await this.replaying({ domain, uuid }, (replayer) => replayer.gold(gold)).catch(
      (error) => {
        if (isInputError(error) || isHarnessFault(error)) return undefined;
        throw error;
      },
    );
    return toTaskReport(gold, { ...unscored("not_run", ""), goldReplay }, { domain }).gold;
  }

  async open(domain: string, uuid?: string): Promise<SessionTools> {
    const { capability, connector } = this;
    const { dataset } = this.files;
    requireDomain(domain, dataset.toolDomains(capability));
    return {
      ...(await capabilityTools(dataset, connector, capability, domain)),
      score: async (answer, calls) => {
        if (uuid === undefined) throw new InputError("This session has no task.", "Open one under Tasks.");
        return this.score({ domain, uuid }, answer, calls);
      },
    };
  }

  async score({ domain, uuid }: TaskId, answer: string, calls: ToolCall[]): Promise<TaskReport> {
    const gold = this.files.gold(this.capability, domain, uuid);
    const turns = [{ turnId: gold.turnId, answer, calls }];
    const topic = topicOf(this.files.dataset, domain);
    const score = await this.replaying({ domain, uuid }, (replayer) =>
      scoreTask(gold, { uuid, outcome: "answered", error: "", turns }, { replayer, topic }),
    );
    return toTaskReport(gold, score, { domain, outcome: "answered" });
  }

  private async replaying<T>({ domain, uuid }: TaskId, work: (replayer: Replayer) => Promise<T>): Promise<T> {
    await this.connector.checkReady(this.capability, domain);
    const sessions = new DomainSessions(this.connector, this.capability, domain);
    return work(new Replayer(sessions, uuid)).finally(() => sessions.close());
  }
}
