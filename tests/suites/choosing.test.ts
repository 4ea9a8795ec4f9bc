import { existsSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { evaluateRun, runBenchmark, verify } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { counterSuite, runSuite } from "../support/counter-suite.js";
import { put, readText, scratch } from "../support/files.js";

const BANK = resolve("examples/suites/bank.ts");

test("a module that a journal names is run only if the user has named it too", async () => {
  const loaded = join(scratch(), "loaded");
  const tell = `import { appendFileSync } from "node:fs"; appendFileSync(${JSON.stringify(loaded)}, "x");\n`;
  const suite = put(join(scratch(), "bank.ts"), tell + readText(BANK));
  const { cwd } = await toolgauge(["run", "--suite", suite, "--agent=oracle", "--output=run"]);
  const folder = join(cwd, "run");
  expect(readText(loaded)).toBe("x");

  vi.stubEnv("TOOLGAUGE_CACHE", scratch());
  onTestFinished(() => vi.unstubAllEnvs());
  const refusal = `If you trust it, add --suite ${suite}`;
  await expect(evaluateRun(folder)).rejects.toThrow(refusal);
  await expect(verify(folder)).rejects.toThrow(refusal);
  await expect(runBenchmark({ replay: folder, output: scratch() })).rejects.toThrow(refusal);
  await expect(runBenchmark({ resume: true, output: folder })).rejects.toThrow(refusal);
  expect(readText(loaded)).toBe("x");

  await evaluateRun(folder, { suite });
  expect(await verify(folder)).toMatchObject([{ problem: undefined }]);
});

test("a suite that cannot be had again, or is another, is named with the remedy", async () => {
  const { folder } = await runSuite(counterSuite());
  await expect(evaluateRun(folder)).rejects.toThrow("was passed from code");
  await expect(evaluateRun(folder, { suite: BANK })).rejects.toThrow("of the suite counter, not bank");
  await expect(evaluateRun(dirname(folder))).rejects.toThrow(`such as ${dirname(folder)}/`);
  await expect(runBenchmark({ suite: "bnak" })).rejects.toThrow('There is no suite "bnak"');
  const broken = put(join(scratch(), "broken.ts"), "export default {");
  await expect(runBenchmark({ suite: broken })).rejects.toThrow(`The suite in ${broken} could not be loaded`);
});

test("the command line runs a module into a folder of its name, shows its tools, and gates on its score", async () => {
  const passed = await toolgauge(["run", "--suite", BANK, "--agent=oracle", "--fail-under=100%"]);
  expect(passed.code, passed.stderr).toBe(0);
  expect(passed.stdout).toMatch(/^Suite bank, agent oracle$.*^transfer +3 +0$/ms);
  expect(readdirSync(join(passed.cwd, "output"))).toEqual([expect.stringMatching(/^bank_\d{4}-/)]);
  const failed = await toolgauge(["run", "--suite", BANK, "--agent=noop", "--fail-under=100%"]);
  expect(failed).toMatchObject({ code: 1, stderr: expect.stringContaining("0.0% is under") });
  const listed = await toolgauge(["run", "--suite", BANK, "--list-tools"]);
  expect(listed.stdout).toContain("transfer(from?: string, to?: string, amount?: number)");
  expect(existsSync(join(listed.cwd, "output"))).toBe(false);
});

test("vakra is the four capabilities, and toolgauge suites lists them", async () => {
  const choice = { suite: "vakra", domains: ["countries"], maxSamplesPerDomain: 1, evaluate: false };
  const capabilitiesOf = async (options) =>
    (await runBenchmark({ ...choice, ...options, output: scratch() })).map(({ capability }) => capability);
  expect(await capabilitiesOf({})).toEqual([1, 2, 3, 4]);
  expect(await capabilitiesOf({ capability: 3 })).toEqual([3]);
  const listed = JSON.parse((await toolgauge(["suites", "--json"])).stdout);
  expect(listed.map(({ flags, tasks }) => `${flags}: ${tasks}`)).toEqual([
    "--suite vakra: 1189",
    "--capability 1: 223",
    "--capability 2: 482",
    "--capability 3: 240",
    "--capability 4: 244",
  ]);
});
