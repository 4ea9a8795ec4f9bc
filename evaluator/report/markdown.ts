import { scoreText, span } from "../../formats/figures.js";
import type { Results } from "../../formats/report.js";
import { oneLine } from "../../util/printable.js";
import { causeCounts, factsOf, runTitle, scoreRows, TOOL_COLUMNS, toolCells } from "../../views/run-facts.js";

const escaped = (text: string | number): string =>
  oneLine(String(text))
    .replace(/[\\`*[\]<>|&]|(?<![a-z0-9])_/gi, "\\$&")
    .replace(/\s+/g, " ");

function table(header: string[], rows: (string | number)[][]): string {
  const line = (cells: (string | number)[]): string => `| ${cells.map(escaped).join(" | ")} |`;
  return [line(header), `|---|${"--:|".repeat(header.length - 1)}`, ...rows.map(line)].join("\n");
}

export function markdownReport(runs: Results[]): string {
  const sections = runs.flatMap((results) => [
    `## ${escaped(runTitle(results))}`,
    table(
      ["Domain", "Tasks", "Passed", "Failed", "Unscored", "Score", "95% interval"],
      scoreRows(results).map(({ name, tasks, passed, scores }) => [
        name,
        tasks,
        passed,
        scores.n_failed,
        scores.n_unscored,
        scoreText(scores),
        span(scores.interval),
      ]),
    ),
    ...(results.settle_command ? [`Settle the range with:\n\n    ${oneLine(results.settle_command)}`] : []),
    ...(causeCounts(results).length > 0
      ? [
          table(
            ["Cause", "Tasks"],
            causeCounts(results).map(({ label, tasks }) => [label, tasks]),
          ),
        ]
      : []),
    ...(results.tools ? [table([...TOOL_COLUMNS], results.tools.map(toolCells))] : []),
    [...factsOf(results).map(([name, text]) => `${name}: ${text}`), ...results.notes]
      .map((text) => `- ${escaped(text)}`)
      .join("\n"),
  ]);
  return `${sections.join("\n\n").trim()}\n`;
}
