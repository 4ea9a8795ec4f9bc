import { join } from "node:path";
import { openDataset } from "../library/open-dataset.js";
import { type ModelServer, startModelServer } from "../tests/support/model-server.js";
import { costOf, type Figure, ms, TOOLGAUGE } from "./measure.js";

const MODEL_MS = 200;
const CONCURRENCY = 32;

export interface SlowModel extends ModelServer {
  tasks: number;
  /** From the first request to the last reply. */
  busyMs(): number;
}

/** A stand-in model for the starter's capability 2. Each task takes two replies and one real tool call. */
export async function slowModel(delayMs: number): Promise<SlowModel> {
  const dataset = await openDataset({ data: "starter" });
  const gold = dataset.taskDomains(2).flatMap((domain) => [...(dataset.gold(2, domain)?.values() ?? [])]);
  const calls = new Map(gold.map(({ query, calls }) => [query, calls]));
  const server = await startModelServer(
    ({ question, results }) => (results[0] ? { text: results[0] } : { calls: calls.get(question) }),
    { delayMs },
  );
  const busyMs = (): number => (server.requests.at(-1)?.at ?? 0) + delayMs - (server.requests[0]?.at ?? 0);
  return { ...server, tasks: gold.length, busyMs };
}

export async function benchThroughput(scratch: string): Promise<Figure[]> {
  const server = await slowModel(MODEL_MS);
  const flags = [
    "--capability=2",
    "--data=starter",
    `--concurrency=${CONCURRENCY}`,
    "--no-evaluate",
    `--output=${scratch}`,
  ];
  await costOf([TOOLGAUGE, "run", ...flags, "--provider=openai", `--base-url=${server.url}/v1`]).finally(
    server.close,
  );
  const taken = server.busyMs();
  const ideal = Math.ceil(server.tasks / CONCURRENCY) * 2 * MODEL_MS;
  const detail = `${server.tasks} tasks in ${ms(taken)} from first request to last reply, against ${ms(ideal)}`;
  return [
    {
      name: `throughput at concurrency ${CONCURRENCY}, of the ideal`,
      value: (100 * ideal) / taken,
      unit: "%",
      atLeast: 90,
      detail,
    },
  ];
}

export async function benchStarter(scratch: string): Promise<Figure[]> {
  const flags = [
    "--capability=1,2,3,4",
    "--data=starter",
    "--agent=oracle",
    "--fail-under=1",
    `--output=${join(scratch, "run")}`,
  ];
  const cost = await costOf([TOOLGAUGE, "run", ...flags], { TOOLGAUGE_CACHE: join(scratch, "cache") });
  const detail = `built, run and scored in ${ms(cost.ms)}, query processes included`;
  return [
    {
      name: "peak memory of the whole starter with the oracle",
      value: cost.megabytes,
      unit: " MB",
      atMost: 400,
      detail,
    },
  ];
}
