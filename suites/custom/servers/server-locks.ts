// A reset by one run would spoil another's open task, so all programs of one user take turns at such a server.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cacheFolder } from "../../../util/cache-folder.js";
import { HarnessFault, InputError } from "../../../util/errors.js";
import { lockFolder } from "../../../util/folder-lock.js";
import { sha256 } from "../../../util/json.js";
import { isRemote, type PlannedServer, type ServerPlan } from "./server-plan.js";

const RETRY_MS = 300;

type Unlock = () => void;

/**
 * Takes every server that has a reset, and resolves with what gives them back.
 * @throws HarnessFault when another program still has one after `seconds`.
 */
export async function lockServers(plan: ServerPlan, seconds: number): Promise<Unlock> {
  const withReset = plan.servers.filter(({ reset }) => reset.length > 0);
  // Two entries can name one server, and a second lock would wait for the first.
  const names = new Map(withReset.map((server) => [identityOf(server, plan), server.name]));
  const deadline = Date.now() + seconds * 1000;
  const unlocks: Unlock[] = [];
  const unlockAll = (): void => {
    for (const unlock of unlocks.splice(0)) unlock();
  };
  for (const identity of [...names.keys()].sort()) {
    const unlock = await lockBy(deadline, join(cacheFolder(), "server-locks", sha256(identity)));
    if (!unlock) {
      unlockAll();
      throw new HarnessFault(
        `Another run, worker or explorer has a task open on the server "${names.get(identity)}". Let it end, and try again.`,
        { fatal: true },
      );
    }
    unlocks.push(unlock);
  }
  return unlockAll;
}

function identityOf({ name, way }: PlannedServer, { folder }: ServerPlan): string {
  return isRemote(way) ? String(way.urls[0]) : join(folder, name);
}

async function lockBy(deadline: number, folder: string): Promise<Unlock | undefined> {
  const taken = new InputError(`${folder} is locked.`);
  do {
    try {
      return lockFolder(folder, taken);
    } catch (error) {
      // A cache that cannot be written is no reason to refuse a run.
      if (error !== taken) return () => undefined;
    }
    await sleep(RETRY_MS);
  } while (Date.now() < deadline);
  return undefined;
}
