// What Tasks and Tools show: a dataset's capabilities, or the one suite that the user named.
import type { FastifyInstance } from "fastify";
import type { SuiteKey } from "../../formats/suite-key.js";
import type { TaskId } from "../api.js";
import type { ExploredSuite } from "./explored-suite.js";
import type { Benches } from "./workbenches.js";

export interface Source {
  name: string;
  suites: ExploredSuite[];
  /** A task's gold answer as data, where a report has it only as text. */
  goldAnswer?(suite: SuiteKey, task: TaskId): { query: string; answer: unknown } | undefined;
  /** Routes that only this source has. */
  addRoutes?(app: FastifyInstance, benches: Benches): void;
  /** Waits until whatever its sessions started has ended. */
  close(): Promise<void>;
}
