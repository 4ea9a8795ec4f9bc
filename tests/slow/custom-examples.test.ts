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

  /** Each task's status. The agent makes a call, since the engine fails one that does nothing at all. */
  async function statusesWhenClaiming(answerTo: (id?: string) => unknown): Promise<Record<string, string>> {
    const agent: AgentInterface = {
      async run(_input, { task, tools }) {
        await tools.call(harmlessTool, {});
        return { content: "Done. I did all that you asked.", value: answerTo(task?.uuid) };
      },
    };
    const output = scratch();
    await runBenchmark({ suite, agent, output, concurrency: 8 });
    return Object.fromEntries(
      readLines(output, "report/tasks.jsonl").map(({ uuid, status }) => [uuid, status]),
    );
  }

  test("a scripted right agent passes every task at concurrency 8, and the run verifies", async () => {
    expect(tasks.filter(writes).length).toBeGreaterThanOrEqual(10);
    const output = scratch();
    const flags = ["--agent", "oracle", "--concurrency", "8", "--fail-under", "1", "--output", output];
    const { code, stdout, stderr } = await toolgauge(["run", "--suite", suite, ...flags]);
    expect(code, stderr).toBe(0);
    expect(stdout).toContain(`Score: 100.0% (${tasks.length} of ${tasks.length})`);
    expect(await toolgauge(["verify", output])).toMatchObject({ code: 0 });
  });

  test("an agent that only claims success passes none", async () => {
    const statuses = await statusesWhenClaiming(() => undefined);
    expect(Object.keys(statuses)).toHaveLength(tasks.length);
    expect(Object.values(statuses)).not.toContain("passed");
    expect(tasks.filter((task) => writes(task) && statuses[task.id] !== "failed")).toEqual([]);
  });

  test("one that also knows the answers fails every task that writes", async () => {
    const statuses = await statusesWhenClaiming((id) => tasks.find((task) => task.id === id)?.expect.answer);
    expect(statuses).toEqual(
      Object.fromEntries(tasks.map((task) => [task.id, writes(task) ? "failed" : "passed"])),
    );
  });
});
