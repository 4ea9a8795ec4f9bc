// The example suites, through the whole engine, on the official servers from npm.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readSuiteFile } from "../../formats/suite-file/read-suite-file.js";
import type { SuiteTask } from "../../formats/suite-file/schema.js";
import { type AgentInterface, runBenchmark } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { readLines, scratch } from "../support/files.js";

const writes = ({ expect }: SuiteTask): boolean => expect.state?.some(({ unchanged }) => !unchanged) ?? false;

describe.each([
  ["filesystem", "list_allowed_directories"],
  ["memory", "read_graph"],
])("%s", (name, harmlessTool) => {
  const suite = join(process.cwd(), `examples/suites/${name}.yaml`);
  const { tasks } = readSuiteFile(suite).content;

  test("a scripted right agent passes every task at concurrency 8, and the run verifies", async () => {
    expect(tasks.filter(writes).length).toBeGreaterThanOrEqual(10);
    const output = scratch();
    const flags = ["--agent", "oracle", "--concurrency", "8", "--fail-under", "1", "--output", output];
    const { code, stdout, stderr } = await toolgauge(["run", "--suite", suite, ...flags]);
    expect(code, stderr).toBe(0);
    expect(stdout).toContain(`Score: 100.0% (${tasks.length} of ${tasks.length})`);
    expect(await toolgauge(["verify", output])).toMatchObject({ code: 0 });
  });

  test("an agent that only claims success passes none, even where it can tell the answer to a write", async () => {
    const agent: AgentInterface = {
      async run(_input, { task, tools }) {
        // The engine fails an agent that does nothing at all, before any check of the suite.
        await tools.call(harmlessTool, {});
        const value = tasks.filter(writes).find(({ id }) => id === task?.uuid)?.expect.answer;
        return { content: "Done. I did all that you asked.", value };
      },
    };
    const output = scratch();
    await runBenchmark({ suite, agent, output, concurrency: 8 });
    const rows = readLines(output, "report/tasks.jsonl");
    expect(rows).toHaveLength(tasks.length);
    expect(rows.filter(({ status }) => status === "passed")).toEqual([]);
    const failedOnState = rows.filter(
      ({ status, checks }) => status === "failed" && checks.state?.result === "fail",
    );
    expect(failedOnState.map(({ uuid }) => uuid)).toEqual(tasks.filter(writes).map(({ id }) => id));
  });
});
