import { join } from "node:path";
import { startRedis } from "../../tests/support/redis.js";
import { costOf, type Figure, ms, type Service, startService, TOOLGAUGE } from "./measure.js";
import { slowModel } from "./runs.js";

const MODEL_MS = 1000;
const PER_WORKER = 4;
const TASKS = 256;

/** The runner's whole life, start and hand-over included, with workers that are already waiting. */
async function timeWith(count: number, queue: string, output: string): Promise<number> {
  const model = await slowModel(MODEL_MS);
  const shared = ["--data=starter", `--queue=${queue}`];
  const workers: Service[] = [];
  try {
    const own = [`--concurrency=${PER_WORKER}`, `--base-url=${model.url}/v1`];
    while (workers.length < count)
      workers.push(await startService(process.execPath, [TOOLGAUGE, "worker", ...shared, ...own], /Waiting/));
    const tasks = ["--capability=2", "--domain=hockey", `--max-samples-per-domain=${TASKS}`, "--no-evaluate"];
    return (await costOf([TOOLGAUGE, "run", ...shared, ...tasks, "--provider=openai", `--output=${output}`]))
      .ms;
  } finally {
    await Promise.all([...workers.map(({ stop }) => stop()), model.close()]);
  }
}

export async function benchWorkers(scratch: string): Promise<Figure[]> {
  const redis = await startRedis();
  try {
    const one = await timeWith(1, redis.url, join(scratch, "one"));
    const four = await timeWith(4, redis.url, join(scratch, "four"));
    const detail = `${ms(four)} and ${ms(one)} for ${TASKS} tasks, ${PER_WORKER} at a time on each, with a ${MODEL_MS} ms model`;
    return [{ name: "speed of four workers, to one", value: one / four, unit: "x", atLeast: 3.5, detail }];
  } finally {
    await redis.stop();
  }
}
