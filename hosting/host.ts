import { existsSync } from "node:fs";
import type { Database } from "better-sqlite3";
import { InputError, messageOf } from "../util/errors.js";
import { lockFolder } from "../util/folder-lock.js";
import type { Challenges } from "./challenges.js";
import { GroupRuns } from "./group-runs.js";
import { InstanceStore } from "./instance-store.js";
import { Instances } from "./instances.js";
import type { HostSetup } from "./setup.js";
import { openState, statePath } from "./state.js";
import { Submissions } from "./submissions.js";

const EXPIRY_CHECK_MS = 1000;

/** All that the agent API keeps open. */
export class Host {
  readonly state: Database;
  readonly store: InstanceStore;
  readonly instances: Instances;
  readonly submissions: Submissions;
  private readonly runs: GroupRuns;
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
    this.state = openState(setup.state);
    try {
      this.unlock = lockFolder(setup.state);
    } catch {
      this.state.close();
      throw new InputError(`Another server is using ${setup.state}.`, "Stop it, or choose another --state.");
    }
    this.store = new InstanceStore(this.state);
    this.runs = new GroupRuns(this.store, challenges, setup);
    this.instances = new Instances(this.store, challenges, setup, () => this.runs.writeSoon());
    this.submissions = new Submissions(this.store, challenges, this.instances, setup);
    this.instances.endThoseLostInRestart();
    this.runs.writeSoon();
    this.expiry = setInterval(() => {
      this.instances
        .expire()
        .catch((error) => setup.warn(`Instances could not be expired: ${messageOf(error)}`));
    }, EXPIRY_CHECK_MS).unref();
  }

  async close(): Promise<void> {
    clearInterval(this.expiry);
    await this.instances.close();
    this.runs.close();
    this.state.close();
    this.unlock();
  }
}
