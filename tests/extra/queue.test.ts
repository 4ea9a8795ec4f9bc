import { existsSync } from "node:fs";
import { join } from "node:path";
import { Redis } from "ioredis";
import { afterEach, beforeEach, expect, test } from "vitest";
import { verify } from "../../index.js";
import { startToolgauge, toolgauge, until } from "../support/cli.js";
import { journalTasks, put, readLines, readText, scratch } from "../support/files.js";
import { expectOnlyGuiltyFail, misbehaving } from "../support/misbehaving.js";
import { freePort, startRedis } from "../support/redis.js";
import { modelServer, run, WEIGHTS, weighs, zoo } from "../support/zoo.js";

const KEY = "sk-workers-only-123";
const MANY = Array.from({ length: 12 }, () => WEIGHTS).flat();
let redis = {};
beforeEach(async () => {
  redis = await startRedis();
});
afterEach(() => redis.stop());

async function workers(count, data, server = undefined) {
  const env = server && { OPENAI_API_KEY: KEY, OPENAI_BASE_URL: `${server.url}/v1` };
  const started = Array.from({ length: count }, () =>
    startToolgauge(["worker", "--queue", redis.url, "--data", data, "--concurrency=2"], { env }),
  );
  for (const worker of started) await worker.printed(/Waiting/);
  return started;
}

const runner = (data, output, ...flags) =>
  startToolgauge(["run", "--queue", redis.url, "--data", data, "--output", output, ...flags]);
const ON_MODEL = ["--capability=2", "--provider=openai", "--model=house"];
const sealOf = (folder) => readLines(folder, "journal.jsonl").at(-1);
const eachOnce = (output) =>
  expect(
    journalTasks(output)
      .map(({ uuid }) => uuid)
      .sort(),
  ).toEqual(MANY.map((_, at) => `t${at}`).sort());

test("three workers give the content hash of a local run, on every capability and with faults", async () => {
  const [output, three] = [scratch(), await workers(3, "starter")];
  const flags = ["--capability=1,2,3,4", "--max-samples-per-domain=30", "--fault-rate=0.2", "--seed=3"];
  expect(await runner("starter", output, ...flags).ended).toMatchObject({ code: 0 });
  const local = scratch();
  await toolgauge(["run", "--output", local, ...flags]);
  const hashes = async (folder) =>
    (await verify(folder)).map(({ problem, content_sha256 }) => problem ?? content_sha256);
  expect(await hashes(output)).toEqual(await hashes(local));
  expect(await hashes(output)).toEqual(Array(4).fill(expect.stringMatching(/^[0-9a-f]{64}$/)));
  for (const { seen } of three) expect(seen.stderr).toContain("answered");
});

test.each(["a worker", "the runner"])(
  "after kill -9 of %s, each task is in the journal exactly once",
  async (victim) => {
    const [data, output, server] = [
      zoo({ tasks: MANY }),
      scratch(),
      await modelServer(weighs, { key: KEY, delayMs: 200 }),
    ];
    const [worker] = await workers(3, data, server);
    let running = runner(data, output, ...ON_MODEL);
    await worker.printed(/(answered.*){3}/s);
    await (victim === "a worker" ? worker : running).stop("SIGKILL");
    if (victim === "the runner") {
      expect(journalTasks(output).length).toBeLessThan(MANY.length);
      running = runner(data, output, "--resume");
    }
    expect(await running.ended).toMatchObject({ code: 0 });
    eachOnce(output);
    // Only the dead worker's two tasks may have been paid for twice.
    expect(server.requests.length).toBeLessThanOrEqual(2 * MANY.length + (victim === "a worker" ? 4 : 0));
    const local = await run({
      data,
      provider: "openai",
      model: "house",
      baseUrl: `${server.url}/v1`,
      apiKey: KEY,
      concurrency: 16,
    });
    expect(sealOf(output).content_sha256).toBe(local.content_sha256);
    expect(readText(output, "journal.jsonl")).not.toContain(KEY);
  },
);

test("the cost budget and the request rate hold across workers", async () => {
  const [data, output, server] = [
    zoo({ tasks: MANY }),
    scratch(),
    await modelServer(weighs, { key: KEY, delayMs: 30 }),
  ];
  await workers(3, data, server);
  const prices = `--prices=${put(join(scratch(), "prices.json"), { house: { input: 10_000, output: 10_000 } })}`;
  const first = await runner(data, output, ...ON_MODEL, prices, "--max-cost=30").ended;
  expect(first).toMatchObject({ code: 1, stderr: expect.stringContaining("--max-cost") });
  const paid = server.requests.length;
  expect(paid * 1.1).toBeLessThanOrEqual(30);
  expect(paid).toBeGreaterThan(20);

  const started = performance.now();
  const resumed = runner(data, output, "--resume", prices, "--max-cost=1000000", "--requests-per-minute=600");
  expect(await resumed.ended).toMatchObject({ code: 0, stdout: expect.stringContaining("100.0%") });
  expect(server.requests.at(-1).at - started).toBeGreaterThan((server.requests.length - paid - 1) * 100);
});

test("a worker with another dataset is refused, and the run waits for one that fits", async () => {
  const [data, output] = [zoo({ tasks: MANY }), scratch()];
  const [stranger] = await workers(1, zoo());
  const running = runner(data, output, "--capability=2", "--agent=oracle");
  await running.printed(/A worker was refused: .*another hash/);
  await workers(1, data);
  expect((await running.ended).code).toBe(0);
  eachOnce(output);
  expect(stranger.seen.stderr).not.toContain("answered");
});

test("a worker refuses a run of another version, or one that names code", async () => {
  const data = zoo();
  const [worker] = await workers(1, data);
  runner(data, scratch(), "--capability=2", "--agent-cmd=echo 545");
  await worker.printed(/If you trust it, add --agent-cmd/);
  const client = new Redis(redis.url);
  await client.set("toolgauge:run:old", JSON.stringify({ header: { toolgauge: "0.0.1" } }));
  await client.sadd("toolgauge:runs", "old");
  expect(await until(() => client.spop("toolgauge:refusals:old"))).toContain("Install the same version");
  client.disconnect();
});

test.each([
  ["died", "SIGKILL"],
  ["froze", "SIGSTOP"],
])("one Ctrl-C stops a runner and a worker whose Redis %s, and the run resumes", async (_, fate) => {
  const [data, output, server] = [
    zoo({ tasks: MANY }),
    scratch(),
    await modelServer(weighs, { key: KEY, delayMs: 200 }),
  ];
  const [worker] = await workers(1, data, server);
  const running = runner(data, output, ...ON_MODEL);
  await worker.printed(/(answered.*){3}/s);
  redis.signal(fate);
  const ends = await Promise.all([running, worker].map(({ stop }) => stop("SIGINT")));
  expect(ends).toMatchObject([{ code: 1, stderr: expect.stringContaining("--resume") }, { code: 0 }]);

  redis.signal("SIGKILL");
  redis = await startRedis();
  await workers(2, data, server);
  expect(await runner(data, output, "--resume").ended).toMatchObject({ code: 0 });
  eachOnce(output);
});

test("jobs that a restarted Redis has lost are queued again, and the budget is not forgotten", async () => {
  const [data, output, server] = [
    zoo({ tasks: MANY }),
    scratch(),
    await modelServer(weighs, { key: KEY, delayMs: 200 }),
  ];
  const [worker] = await workers(2, data, server);
  const prices = `--prices=${put(join(scratch(), "prices.json"), { house: { input: 10_000, output: 10_000 } })}`;
  const running = runner(data, output, ...ON_MODEL, prices, "--max-cost=1000000", "--concurrency=40");
  await worker.printed(/(answered.*){4}/s);
  redis.signal("SIGKILL");
  await redis.stop();
  redis = await startRedis(Number(new URL(redis.url).port));
  expect(await running.ended).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("(60 of 60)"),
    stderr: expect.stringContaining("queued again"),
  });
  eachOnce(output);
  const client = new Redis(redis.url);
  const spent = Number(await client.get((await client.keys("toolgauge:spent:*"))[0]));
  client.disconnect();
  // Each task costs $2.20, and the four in hand at the restart may be counted short.
  expect(spent).toBeGreaterThanOrEqual(56 * 2.2);
});

test("under a queue too, an agent file's misdeeds fail only their own tasks", async () => {
  const kinds = ["good", "exit", "good", "reject", "good", "spin", "timer", "good"];
  const [{ data, agent }, output] = [misbehaving(kinds), scratch()];
  const worker = startToolgauge(["worker", "--queue", redis.url, "--data", data, "--agent", agent]);
  const { code } = await runner(data, output, "--capability=2", "--agent", agent, "--timeout=3").ended;
  expect([code, worker.child.exitCode]).toEqual([0, null]);
  expectOnlyGuiltyFail(output, kinds);
  expect(await verify(output)).toMatchObject([{ problem: undefined }]);
});

test("one Ctrl-C stops a worker whose agent spins, and its tasks go to another", async () => {
  const [{ data, agent, log }, output] = [misbehaving(["spinOnce", "good"]), scratch()];
  const start = () => startToolgauge(["worker", "--queue", redis.url, "--data", data, "--agent", agent]);
  const first = start();
  const running = runner(data, output, "--capability=2", "--agent", agent);
  await until(() => existsSync(`${log}.spun`));
  expect((await first.stop("SIGINT")).code).toBe(0);
  start();
  expect(await running.ended).toMatchObject({ code: 0, stdout: expect.stringContaining("(2 of 2)") });
});

test("a Redis that is not there is named, without its password", async () => {
  const queue = `redis://:hunter2-secret@127.0.0.1:${await freePort()}`;
  const { code, stderr } = await toolgauge(["run", "--capability=2", "--queue", queue]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("cannot be reached")]);
  expect(stderr).not.toContain("hunter2");
});
