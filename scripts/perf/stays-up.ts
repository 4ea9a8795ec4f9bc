import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openDataset } from "../../library/open-dataset.js";
import { PACKAGE_ROOT } from "../../util/package-info.js";
import { shellWord } from "../../util/shell-word.js";
import { costOf, type Figure, ms, TOOLGAUGE } from "./measure.js";

const TASKS = 100;

/** The example agent, behind an import that takes one second of a processor's time, as a framework's does. */
const AGENT = `import runpy, sys, time
while time.process_time() < 1:
    pass
runpy.run_path(sys.argv[1], run_name="__main__")
`;

export async function benchStaysUp(scratch: string): Promise<Figure[]> {
  await openDataset({ data: "starter" });
  const agent = join(scratch, "agent.py");
  writeFileSync(agent, AGENT);
  const command = ["python3", agent, join(PACKAGE_ROOT, "examples/python/stdlib_agent.py")]
    .map(shellWord)
    .join(" ");
  const tasks = ["--capability=2", "--data=starter", "--domain=hockey", `--max-samples-per-domain=${TASKS}`];
  const runWith = async (name: string, flags: string[]): Promise<{ ms: number; passed: number }> => {
    const run = [
      TOOLGAUGE,
      "run",
      ...tasks,
      "--agent-cmd",
      command,
      "--json",
      `--output=${join(scratch, name)}`,
    ];
    const cost = await costOf([...run, ...flags]);
    return { ms: cost.ms, passed: JSON.parse(cost.stdout).summary.n_correct };
  };
  const each = await runWith("each", []);
  const standing = await runWith("standing", ["--agent-stays-up"]);
  if (each.passed === 0 || each.passed !== standing.passed)
    throw new Error(`The agent passed ${each.passed} tasks one way, and ${standing.passed} the other.`);
  return [
    {
      name: "the speed of a Python agent that stays up, to one that starts for each task",
      value: each.ms / standing.ms,
      unit: "x",
      atLeast: 10,
      detail: `${TASKS} tasks run and scored in ${ms(standing.ms)}, against ${ms(each.ms)}, at the default concurrency`,
    },
  ];
}
