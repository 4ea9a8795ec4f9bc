import { lstatSync } from "node:fs";
import type { Command } from "commander";
import type { GivenServer } from "../../suites/custom/init/given-servers.js";
import { draftSuite } from "../../suites/custom/init/init-suite.js";
import type { ToolProblem } from "../../suites/custom/init/review-tools.js";
import { InputError } from "../../util/errors.js";
import { oneLine } from "../../util/printable.js";
import { shellWord } from "../../util/shell-word.js";
import { writeTextFile } from "../../util/write-file.js";
import { print, printJson } from "../output.js";

const MAX_PRINTED_PER_KIND = 20;
const HEADINGS: Record<ToolProblem["kind"], string> = {
  refused: "A provider would refuse every request with these",
  duplicate: "Models may mix these up",
  undescribed: "Models must guess at these",
};

interface Flags extends Omit<GivenServer, "words"> {
  output: string;
  name?: string;
  overwrite?: boolean;
  dryRun?: boolean;
  json?: boolean;
}

/** Unlike the shared `collect`, it leaves commas alone, since a header or a variable may hold them. */
const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function define(command: Command): void {
  command
    .argument(
      "<server...>",
      "the server's command, its URL, or an MCP client's settings file (FILE#NAME for one)",
    )
    .option("--output <file>", "the suite file to write", "suite.yaml")
    .option("--name <name>", "the suite's name; the default is the server's")
    .option("--env <NAME=value>", "a variable for the command; may be repeated", collect)
    .option("--cwd <folder>", "start the command there, and not in each task's own folder")
    .option("--header <'Name: value'>", "a header for the URL; may be repeated", collect)
    .option("--overwrite", "replace the file, if it is there")
    .option("--dry-run", "only point out what trips models, and write nothing")
    .option("--json", "print the tools and their problems as JSON")
    .showHelpAfterError("Put -- before a command that has flags, as in: toolgauge init -- npx -y PACKAGE")
    .action(init);
}

async function init(words: string[], flags: Flags): Promise<void> {
  const { output, env, cwd, header, dryRun } = flags;
  if (!/\.ya?ml$/i.test(output))
    throw new InputError(`${output} would hold YAML.`, "Give --output a name that ends in .yaml.");
  if (!dryRun) requireFree(flags);
  const { text, tools, problems, todo } = await draftSuite({ words, env, cwd, header }, output, flags.name);
  if (!dryRun) {
    // Starting the server may have taken a minute.
    requireFree(flags);
    writeTextFile(output, text);
  }
  if (flags.json) return printJson({ file: dryRun ? null : output, tools, problems, todo });
  print(`Found ${tools.length} tool(s), and ${problems.length} thing(s) that may trip a model.`);
  printProblems(problems);
  if (dryRun) return;
  const steps = [...todo, `Check it with: toolgauge run --suite ${shellWord(output)} --agent oracle`];
  print(`\nWrote ${output}.\n${steps.map((step) => `  ${step}`).join("\n")}`);
}

function requireFree({ output, overwrite }: Flags): void {
  const found = lstatSync(output, { throwIfNoEntry: false });
  if (found?.isDirectory()) throw new InputError(`${output} is a folder.`, "Give --output a file's name.");
  if (found && !overwrite)
    throw new InputError(`${output} exists.`, "Choose another --output, or add --overwrite or --dry-run.");
}

function printProblems(problems: ToolProblem[]): void {
  for (const [kind, heading] of Object.entries(HEADINGS)) {
    const lines = problems
      .filter((problem) => problem.kind === kind)
      .map(({ tool, message }) => `  ${oneLine(tool === undefined ? message : `${tool}: ${message}`)}`);
    if (lines.length === 0) continue;
    const hidden = lines.length - MAX_PRINTED_PER_KIND;
    const more = hidden > 0 ? [`  ${hidden} more; --json has them all.`] : [];
    print([`\n${heading}:`, ...lines.slice(0, MAX_PRINTED_PER_KIND), ...more].join("\n"));
  }
}
