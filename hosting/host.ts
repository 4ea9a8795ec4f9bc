import { existsSync } from "node:fs";
import type { Database } from "better-sqlite3";
import { DEFAULT_TOOL_TIMEOUT_SECONDS } from "../environment/episode.js";
import type { ModelJudge } from "../evaluator/model-judge.js";
import { Connector } from "../suites/vakra/tools/connector.js";
import type { EnvironmentOptions } from "../suites/vakra/tools/environment.js";
import { InputError, messageOf } from "../util/errors.js";
import { lockFolder } from "../util/folder-lock.js";
import type { Challenges } from "./challenges.js";
import type { Limits } from "./contract.js";
import { GroupRuns } from "./group-runs.js";
import { InstanceStore } from "./instance-store.js";
import { Instances } from "./instances.js";
import { openState, statePath } from "./state.js";
import { Submissions } from "./submissions.js";

export interface HostSetup extends EnvironmentOptions {
  /** The folder of the keys and instances. */
  state: string;
  runs: string;
  limits: Limits;
  judge?: ModelJudge;
  warn(text: string): void;
}

const EXPIRY_CHECK_MS = 1000;

/** All that the agent API keeps open. */
export class Host {
  readonly state: Database;
  readonly store: InstanceStore;
  readonly instances: Instances;
  readonly submissions: Submissions;
  private readonly runs: GroupRuns;
  private readonly connector: Connector;
  private readonly expiry: NodeJS.Timeout;
  private readonly unlock: () => void;

  /** Undefined until a first key has been made, so that a server which only serves tools writes nothing. */
  static open(challenges: () => Challenges, setup: HostSetup): Host | undefined {
    return existsSync(statePath(setup.state)) ? new Host(challenges(), setup) : undefined;
  }

  private constructor(
    readonly challenges: Challenges,
    setup: HostSetup,
  ) {
    const { dataset } = challenges;
    const { limits, retriever = "fts5", toolTimeoutSeconds = DEFAULT_TOOL_TIMEOUT_SECONDS } = setup;
    this.state = openState(setup.state);
    try {
      this.unlock = lockFolder(setup.state);
    } catch {
      this.state.close();
      throw new InputError(`Another server is using ${setup.state}.`, "Stop it, or choose another --state.");
    }
    this.store = new InstanceStore(this.state);
    this.connector = new Connector(dataset, setup);
    this.instances = new Instances(this.store, challenges, this.connector, limits, () => this.runs.writeSoon());
    this.submissions = new Submissions(this.store, this.instances, dataset, setup.judge);
    const settings = {
      max_tool_calls: limits.toolCalls,
      timeout_s: limits.instanceSeconds,
      tool_timeout_s: toolTimeoutSeconds,
      retriever,
    };
    this.runs = new GroupRuns(this.store, this.instances, { ...setup, dataset, settings });
    this.runs.writeSoon();
    this.expiry = setInterval(() => {
      try {
        this.instances.expire();
      } catch (error) {
        setup.warn(`Instances could not be expired: ${messageOf(error)}`);
      }
    }, EXPIRY_CHECK_MS).unref();
  }

  async close(): Promise<void> {
    clearInterval(this.expiry);
    await this.instances.close();
    await this.connector.close();
    this.runs.close();
    this.state.close();
    this.unlock();
  }
}
