// Every literal here is what version 0.1.0 gave. Only the public faces are used, so that code can move freely.

import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { auditDataset, evaluateRun, openDataset, runBenchmark, verify } from "../../index.js";
import { Database } from "../../util/sqlite.js";
import { enter, hosted } from "../hosting/support.js";
import { start, TOOLGAUGE, toolgauge } from "../support/cli.js";
import { readJson, readLines, scratch } from "../support/files.js";

const FIXTURES = "tests/fixtures/formats";
const sha256 = (content) => createHash("sha256").update(content).digest("hex");
const sealOf = (...folder) => readLines(...folder, "journal.jsonl").at(-1).content_sha256;

function copyOf(fixture) {
  const folder = scratch();
  cpSync(join(FIXTURES, fixture), folder, { recursive: true });
  return folder;
}

/** Covers each file's name and bytes. */
function hashOfFolder(root) {
  const names = readdirSync(root, { recursive: true }).filter((name) => statSync(join(root, name)).isFile());
  const lines = names.map((name) => `${name.replaceAll("\\", "/")} ${sha256(readFileSync(join(root, name)))}`);
  return sha256(lines.sort().join("\n"));
}

test("no stored fixture has changed", () => {
  const hashes = readdirSync(FIXTURES).map((name) => [name, hashOfFolder(join(FIXTURES, name))]);
  // A new folder adds a line. No line ever changes.
  expect(Object.fromEntries(hashes)).toEqual({
    "collections-v1": "9637017e1aeb8a450de89c4b0cf9d9ba8037c8112e8c848b727e70dbd6572126",
    v1: "562ef5f6b35c38d3ac5a2676b185e6a76853e61579eb6bef476b5961babc5c12",
    "v1-generated": "656c991a8baa245c7b559777d7e11beed99c5e0b60e1969e3fc9da82e5710b61",
    "v1-hosted": "0d9e4d25805f970dacc7d94406aa6628a64ed09ca1cf40e0216c5dc438122d85",
    "v1-runs": "774e6d54e6435bbcc8fc8ff844225c5b6ec92b24a3fdb028a1a7fbfd2011c29a",
    "v1-surface": "93aa51eeb77c545fc20d03dcaf7b00fbd57a3c77d1608006bb835a8c7c1207ab",
    "v2-reviews": "ab30751a40ca0590d3603548fa194808ad1c6e87a0f0e623926bd08592cca4ec",
    "v2-suites": "350bbd85940c39a175a58f3d11c26767be1907a21676f758baf1cdee2b3178d4",
  });
});

test("the starter's files have their released names and bytes", async () => {
  expect(hashOfFolder((await openDataset()).root)).toBe(
    "b897724037892ce81bb48f1caea7b31d70d12a32c979bcc78940e4ae98153ac5",
  );
});

test("the baseline's hockey run has its released hash", async () => {
  const runner = join(TOOLGAUGE, "../benchmark-runner.js");
  const { stdout } = await start(process.execPath, [runner, "--capability", "2", "--domain", "hockey"]).ended;
  expect(/Content hash: (\w+)/.exec(stdout)?.[1]).toBe(
    "89f6d09288120ae2fa815d682e12dc880c3f31a59278c059b09ddb4f5269a159",
  );
});

test("new runs of every capability, with faults and limits, have their released hashes", async () => {
  const results = await runBenchmark({
    capability: [1, 2, 3, 4],
    domains: ["countries"],
    maxSamplesPerDomain: 6,
    faultRate: 0.3,
    maxToolCalls: 4,
    seed: 5,
    output: scratch(),
  });
  expect(results.map(({ content_sha256 }) => content_sha256)).toEqual([
    "5142f781e9e330e6ad2a5cd6b48e6362f15b3e1bce39c8dbcd4dde38da18d47a",
    "aed88b824a8ec1955cb247347aba70c6f5f704348a0b6f97f3024c084ea45a71",
    "8653513cbd8662937cf54aa1cb38c50747e3970b073c5c5e1026cc3c5a8b1347",
    "e59e0d3b706f2a0053e983d928228ffc6dc65c24fefae94d49e47d9bc818f55b",
  ]);
});

test("a released run with repeats and faults verifies, rescores and replays", async () => {
  const folder = copyOf("v1-runs/repeats");
  const data = copyOf("v1/zoo");
  const hashes = [
    "8467d99d05964e9aedb467f25479ad6660e58ef1877e4845368baf3480e6994c",
    "926b51bb6a19c90010c6ca5b403bb9cf62801c7693a98b8ebc2e137063141313",
  ];
  const verified = await verify(folder, { data });
  expect(verified.map(({ problem }) => problem)).toEqual([undefined, undefined]);
  expect(verified.map(({ content_sha256 }) => content_sha256)).toEqual(hashes);

  await evaluateRun(folder, { data });
  for (const file of ["report/summary.json", "repeats/2/report/summary.json"]) {
    const { summary, repeats, faults } = readJson(FIXTURES, "v1-runs/repeats", file);
    expect(readJson(folder, file)).toMatchObject({ summary, faults, ...(repeats && { repeats }) });
  }

  const output = scratch();
  await runBenchmark({ capability: 2, data, replay: folder, repeats: 2, output });
  expect([sealOf(output), sealOf(output, "repeats/2")]).toEqual(hashes);
});

test("a released run that was cut off resumes to the hash of the whole run", async () => {
  const output = copyOf("v1-runs/interrupted");
  const flags = ["--capability=3", "--domain=countries", "--max-samples-per-domain=4", "--resume", "--json"];
  const { stdout, stderr } = await toolgauge(["run", ...flags, "--output", output]);
  expect(JSON.parse(stdout).content_sha256, stderr).toBe(
    "67aff44b22b7a6cad1d171d5decb1e949a0f0631554e93d048d4f28b206ed717",
  );
  const kept = readLines(FIXTURES, "v1-runs/interrupted/journal.jsonl");
  expect(readLines(output, "journal.jsonl").slice(0, kept.length)).toEqual(kept);
});

test("a dataset that the release generated passes its audit, and gives the oracle the same runs", async () => {
  const data = copyOf("v1-generated");
  expect(await auditDataset({ data, agents: false })).toMatchObject({ tasks: 12, findings: [] });
  const results = await runBenchmark({ capability: [1, 2, 3, 4], data, agent: "oracle", output: scratch() });
  expect(results.map(({ evaluation }) => evaluation.summary.n_correct)).toEqual([3, 3, 3, 3]);
  expect(results.map(({ content_sha256 }) => content_sha256)).toEqual([
    "7f1beb3ad1963e61c0fbd77de7e21bd05c019fd71e504adb95ed4de584aac9d4",
    "64602143e44bd8d209d960a867431a6e42178147b7ee8e08d9ef4865221f2e95",
    "2b8c9fe49adf12a27b6c87966d3b45c14ac648d427c4cc16737308b3857f3353",
    "65321aac1e12e2eff4582027e66a56b808d8303939899c9fdf4bdd68634a994c",
  ]);
});

/** Each run of a group, verified and scored. */
async function runsOfGroup(cwd, group) {
  const folder = join(cwd, "output/ada", group);
  const verified = await verify(folder);
  expect(verified.filter(({ problem }) => problem)).toEqual([]);
  return (await evaluateRun(folder)).map(({ summary }, at) => ({
    tasks: summary.n_samples,
    passed: summary.n_correct,
    hash: verified[at].content_sha256,
  }));
}

test("a run that the released agent API wrote verifies and scores", async () => {
  expect(await runsOfGroup(copyOf("v1-hosted"), "written")).toEqual([
    { tasks: 3, passed: 1, hash: "fbeb026d6f4cf7bcf2c8e2e9e742706a450392fc958f6939e96ddcc996ef60c3" },
  ]);
});

test("a released state goes on with its running instances, and writes the groups that it owed", async () => {
  const cwd = copyOf("v1-hosted");
  // The stored instances would have expired by now.
  const state = new Database(join(cwd, "state/api.sqlite"));
  state.prepare("UPDATE instances SET expires_ms = ? WHERE outcome IS NULL").run(Date.now() + 3_600_000);
  state.prepare("UPDATE instances SET started_ms = ? WHERE outcome IS NULL").run(Date.now());
  state.close();
  const key = "tgk_adee13c76f33a61a651e633557b82abf46e904fbe7df7c5a0e289a0759bc65a9";
  const revokedKey = "tgk_653dca0973e9fe689c986d771811b583b038e52bf85d8a0123a6d091f44655bb";
  const api = await hosted({ data: "starter", cwd, key, flags: ["--state", "state"] });
  expect((await api.ask("GET", "/instances", undefined, revokedKey)).status).toBe(401);

  const listed = await api.get("/instances");
  const instances = await Promise.all(listed.map(({ instance_id }) => api.get(`/instances/${instance_id}`)));
  const described = instances.map(
    ({ challenge_id, status, latest_submission }) =>
      `${challenge_id} ${status} ${latest_submission?.verdict ?? "-"}`,
  );
  expect(described).toEqual([
    "2-countries-ccef5ed95157-e7e864526a8c running -",
    "1-countries-067b272643b8-dc5808c97b3b running -",
    "4-countries-f65da5d4c104-7c42ca6e1de4 stopped accepted",
    "3-countries-21eca0be5b4c-1a6a3de421ab stopped wrong_answer",
    "3-countries-e56029c2c1b3-30d6dd43d993 stopped accepted",
    "2-countries-3fe5f595b867-238ca8bc9860 stopped -",
    "2-countries-01b57fd6b34d-46c187601759 stopped wrong_answer",
    "2-countries-2b7bb3063eea-7f78c5843325 stopped accepted",
  ]);

  // Its only call was made before the upgrade, and grounds the answer.
  const [density, population] = instances;
  expect((await api.submit(density, "84.5")).body.verdict).toBe("accepted");

  // The first handle was made before the upgrade too.
  expect(population.initial_data.handle).toBe("retrieved_country_1");
  const { call } = await enter(population);
  const small = { key_name: "area_km2", condition: "less_than", value: 500000 };
  await call("filter_data", { data_label: "filtered_country_1", ...small });
  const sum = { data_label: "filtered_country_2", key_name: "population", aggregation_operation: "sum" };
  expect((await api.submit(population, await call("aggregate_data", sum))).body.verdict).toBe("accepted");

  const agent = { name: "probe", version: "1", run_group: "written" };
  const again = await api.begin(density.challenge_id, { agent });
  expect(again.status).toBe("running");
  expect((await api.get(`/challenges/${density.challenge_id}`)).solved_agents).toEqual([
    { name: "probe", version: "1" },
  ]);
  await api.stop();

  expect(await runsOfGroup(cwd, "pending")).toEqual([
    { tasks: 2, passed: 1, hash: "fd6c63602e6a20b31b2c619feb1140c9634fa09e8016fbb0e069c1650e7c9c2a" },
    { tasks: 1, passed: 1, hash: "ceea35dd56fe25da554e9bf85531421192d8e7def5ea95349ea77c8290973271" },
  ]);
  expect(await runsOfGroup(cwd, "written")).toEqual([
    { tasks: 4, passed: 2, hash: "697b08845d073c1b1b2dc46eba75854a7dfee22a8c8348d1dbf96fee7dca75ba" },
  ]);
  expect(await runsOfGroup(cwd, "open")).toEqual([
    { tasks: 1, passed: 1, hash: "290696a407098eeeddefa98009ed79fc7acc7a1aa1c308ef5adc4feff9746d95" },
  ]);
});
