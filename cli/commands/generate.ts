import { type Command, Option } from "commander";
import { DATE_ORDERS } from "../../authoring/generate/source/csv-dates.js";
import { DECIMAL_MARKS } from "../../authoring/generate/source/csv-numbers.js";
import { count } from "../../formats/figures.js";
import { ALL_CAPABILITIES } from "../../formats/vakra/capabilities.js";
import {
  DEFAULT_TASKS,
  DEFAULT_TOOLS,
  type GenerateOptions,
  type Generation,
  generateDataset,
} from "../../library/generate-dataset.js";
import { InputError, sample } from "../../util/errors.js";
import { seconds, wholeNumber } from "../options.js";
import { print, printJson, printNotice, table } from "../output.js";

interface Flags extends Omit<GenerateOptions, "source" | "model"> {
  provider?: string;
  model?: string;
  baseUrl?: string;
  maxRetries?: number;
  toolTimeout?: number;
  json?: boolean;
}

/** With fewer, one lucky answer is over the 5% that `audit` allows an idle agent. */
const FEW_TASKS = 20;

export function define(command: Command): void {
  command
    .argument("<source>", 'a SQLite file, a folder of CSV files, or "starter"; it is only read')
    .option("--data <dir>", "the dataset to write into (default: TOOLGAUGE_DATA or ./data)")
    .option("--domain <name>", "the domain's name (default: the source's)")
    .option("--seed <text>", "the same seed gives the same bytes, and a new one fresh tasks (default: 0)")
    .option(
      "--tasks <n>",
      `tasks for each capability; 0 with --questions makes only those (default: ${DEFAULT_TASKS})`,
      wholeNumber(0, 10_000),
    )
    .option(
      "--max-tools <n>",
      `the most tools to make from the schema (default: ${DEFAULT_TOOLS})`,
      wholeNumber(1, 2000),
    )
    .option("--docs <dir>", "Markdown, text and HTML files for the retriever")
    .option("--questions <file>", "your own question and SQL pairs: BIRD's or Spider's JSON, or CSV")
    // Not split at commas, since a column's name may hold one.
    .option(
      "--exclude <table.column>",
      "keep a column or a table out of everything; may be repeated",
      (name: string, earlier: string[] = []) => [...earlier, name],
    )
    .addOption(new Option("--decimal <mark>", "for CSV numbers that read both ways").choices(DECIMAL_MARKS))
    .addOption(new Option("--date-order <order>", "for CSV dates that read both ways").choices(DATE_ORDERS))
    .option("--provider <name>", "have this provider's model reword questions and descriptions")
    .option("--model <name>", "that model (default: the provider's)")
    .option("--base-url <url>", "that model's server")
    .option("--max-retries <n>", "retries of a failed model request (default: 5)", wholeNumber(0, 100))
    .option(
      "--tool-timeout <seconds>",
      "the time limit of each of your views and queries (default: 30)",
      seconds,
    )
    .option("--force", "replace the domain, if the dataset has it")
    .option("--json", "print the summary as JSON")
    .action(async (source: string, flags: Flags) => {
      const { provider, model, baseUrl, maxRetries } = flags;
      if (!provider && (model || baseUrl))
        throw new InputError("A model was named, but no provider.", "Add --provider.");
      const generation = await generateDataset({
        ...flags,
        source,
        model: provider ? { provider, model, baseUrl, maxRetries } : undefined,
        toolTimeoutSeconds: flags.toolTimeout,
        onStep: printNotice,
      });
      if (flags.json) printJson(generation);
      else print(describe(generation));
    });
}

function describe(generation: Generation): string {
  const { data, domains, questions, reworded, moved = [] } = generation;
  const made = ALL_CAPABILITIES.filter((capability) => domains.some(({ tasks }) => tasks[capability]));
  const dropped = new Map<string, number>();
  for (const [flaw, times] of domains.flatMap((domain) => Object.entries(domain.dropped)))
    dropped.set(flaw, (dropped.get(flaw) ?? 0) + times);
  const few = ALL_CAPABILITIES.filter((capability) =>
    domains.some(({ tasks }) => (tasks[capability] ?? FEW_TASKS) < FEW_TASKS),
  );
  return [
    table([
      ["domain", "tools", "passages", ...ALL_CAPABILITIES.map((capability) => `capability ${capability}`)],
      ...domains.map(({ domain, tools, passages, tasks }) => [
        domain,
        count(tools),
        count(passages),
        ...ALL_CAPABILITIES.map((capability) => count(tasks[capability] ?? 0)),
      ]),
    ]),
    "",
    ...profileLines(generation),
    moved.length > 0 && `Only in the documents: ${moved.join("; ")}.`,
    dropped.size > 0 &&
      `Dropped drafts: ${[...dropped].map(([flaw, times]) => `${count(times)} ${flaw}`).join(", ")}.`,
    reworded &&
      `${reworded.model} reworded ${count(reworded.kept)} texts; ${count(reworded.refused)} of its replies were refused.`,
    questions &&
      `Your questions: ${count(questions.taken)} taken, ${count(questions.skipped.length)} skipped${questions.otherDatabases > 0 ? `, ${count(questions.otherDatabases)} on other databases` : ""}.`,
    ...(questions?.skipped ?? []).map(({ label, reason }) => `  ${label}: ${reason}`),
    few.length > 0 && `Capability ${few.join(", ")}: under ${FEW_TASKS} tasks, too few for a steady score.`,
    "",
    `Run it with: benchmark-runner --data ${/^[\w./-]+$/.test(data) ? data : JSON.stringify(data)} --capability ${made.join(" ")}`,
  ]
    .filter((line) => typeof line === "string")
    .join("\n");
}

function profileLines({ profile }: Generation): string[] {
  if (!profile) return [];
  const { tables, rows, links, unused } = profile;
  const inferred = links.filter((link) => link.inferred).map(({ from, to }) => `${from} -> ${to}`);
  return [
    `Read ${count(tables)} table(s), ${count(rows)} rows and ${count(links.length)} link(s).`,
    ...(inferred.length > 0 ? [`Inferred links: ${sample(inferred)}.`] : []),
    ...[...new Set(unused.map(({ reason }) => reason))].map(
      (reason) =>
        `Not used (${reason}): ${sample(unused.flatMap((omission) => (omission.reason === reason ? [omission.name] : [])))}.`,
    ),
  ];
}
