import type { Command } from "commander";
import { type ComparedTask, type Comparison, compareRuns } from "../../evaluator/compare.js";
import { points } from "../../formats/figures.js";
import { comparisonVerdict, sideText } from "../../views/run-facts.js";
import { print, printJson } from "../output.js";

interface Flags {
  trajectories?: boolean;
  failOnRegression?: boolean;
  allowChangedData?: boolean;
  json?: boolean;
}

const MAX_LISTED = 20;

export function define(command: Command): void {
  command
    .argument("<a>", "a scored run: the earlier one, or the baseline")
    .argument("<b>", "the run to compare with it")
    .option("--data <dir>", "not needed: runs are compared by their reports")
    .option("--trajectories", "show where each task's two trajectories first part")
    .option("--fail-on-regression", "exit with 1 when B is significantly worse")
    .option("--allow-changed-data", "compare them although their tasks, tools, data or gold differ")
    .option("--json", "print the comparison, with every task that flipped, as JSON")
    .action((a: string, b: string, flags: Flags) => {
      const comparison = compareRuns(a, b, flags);
      if (flags.json) printJson(comparison);
      else print(describe(a, b, comparison, flags));
      if (flags.failOnRegression && comparison.regression) process.exitCode = 1;
    });
}

function describe(a: string, b: string, comparison: Comparison, { trajectories }: Flags): string {
  const { difference, interval, p_value, n_paired, n_left_out, flipped, diverged = [] } = comparison;
  const listed = (title: string, tasks: ComparedTask[]): string[] => {
    const lines = tasks
      .slice(0, MAX_LISTED)
      .flatMap(({ domain, uuid, question, divergence }) => [
        `  ${domain} ${uuid}  ${question.replace(/\s+/g, " ").slice(0, 80)}`,
        ...(trajectories && divergence
          ? [
              `      step ${divergence.step}, ${divergence.part}`,
              `      A: ${divergence.a}`,
              `      B: ${divergence.b}`,
            ]
          : []),
      ]);
    const more = tasks.length > MAX_LISTED ? [`  and ${tasks.length - MAX_LISTED} more; --json lists all`] : [];
    return tasks.length > 0 ? ["", `${title}: ${tasks.length}`, ...lines, ...more] : [];
  };
  return [
    `A  ${sideText(comparison.a)}  ${a}`,
    `B  ${sideText(comparison.b)}  ${b}`,
    "",
    `B minus A${comparison.a.range ? ", on the tasks decided in both" : ""}: ${points(difference)} points (95% interval ${interval.map(points).join(" to ")}), p = ${p_value.toPrecision(2)}`,
    `${n_paired} paired task(s)${n_left_out > 0 ? `; ${n_left_out} left out, being unscored or in one run only` : ""}`,
    comparisonVerdict(comparison),
    ...comparison.warnings,
    ...listed(
      "Better in B",
      flipped.filter((task) => task.b > task.a),
    ),
    ...listed(
      "Worse in B",
      flipped.filter((task) => task.b < task.a),
    ),
    ...listed("Same score by another route", diverged),
  ].join("\n");
}
