import { pathToFileURL } from "node:url";
import { Command, CommanderError } from "commander";
import { loadEnvFile } from "../util/env-file.js";
import { codeOf, InputError, isHarnessFault, isInputError, messageOf, suggest } from "../util/errors.js";
import { compiledPath, VERSION } from "../util/package-info.js";
import { registerEnvironmentSecrets } from "../util/secrets.js";
import { exitWhenFlushed, printNotice } from "./output.js";

const COMMANDS: Record<string, string> = {
  run: "Run an agent, then score it where there is gold",
  suites: "List the suites that can be run",
  init: "Write a starting suite file from your MCP server's tools",
  evaluate: "Score or rescore a run",
  validate: "Check submission files",
  compare: "Compare two runs, task by task",
  audit: "Check a dataset for flawed tasks, and for idle agents that score",
  calibrate: "Measure a judge against labelled answers",
  grade: "Grade free text by a rubric",
  verify: "Replay and rescore a run to check all its files, or check TraceCore files",
  export: "Export a run as TraceCore artifacts and bundles",
  worker: "Attempt tasks from a Redis queue",
  keys: "Create, list or revoke keys of the agent API",
  tools: "List a domain's tools",
  call: "Call one tool",
  mcp: "Serve a domain's tools over MCP on stdio",
  serve: "Serve over HTTP: tools by REST and MCP, and the API for remote agents",
  chroma: "Start a local Chroma server and index the documents",
  import: "Import the tools of a VAKRA checkout",
  download: "Download VAKRA's dataset from Hugging Face",
  checksums: "Compare a dataset's tools with their checksums",
  generate: "Make a benchmark from your own database",
  explore: "Open the web app: tools, tasks, runs and the leaderboard",
};

/** A command's module adds its flags and action, and is loaded only when asked for. */
function load(name: string): Promise<{ define(command: Command): void }> {
  return import(name === "mcp" ? pathToFileURL(compiledPath("bundled/mcp.js")).href : `./commands/${name}.js`);
}

/** Runs `toolgauge`, or with `alias` one of its commands as an executable of its own. */
export async function main(alias?: { command: string; name: string }): Promise<void> {
  // A reader that has seen enough, such as `head`, is no error.
  process.stdout.on("error", (error) => process.exit(codeOf(error) === "EPIPE" ? 0 : 1));
  try {
    loadEnvFile();
    registerEnvironmentSecrets();
    const words = process.argv.slice(2);
    const [name, ...rest] = alias
      ? [alias.command, ...words]
      : words[0] === "help"
        ? [...words.slice(1, 2), "--help"]
        : words;
    if (name === undefined || name.startsWith("-")) return overview(name);
    const summary = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
    if (!summary) throw new InputError(`There is no command "${name}".`, suggest(name, Object.keys(COMMANDS)));
    const command = new Command(alias?.name ?? `toolgauge ${name}`).description(summary).version(VERSION);
    command.exitOverride().showHelpAfterError("Add --help to see the options.");
    (await load(name)).define(command);
    // The words after -- may be another program's flags.
    const ownWords = rest.includes("--") ? rest.indexOf("--") : rest.length;
    const spelled = rest.map((word, position) => (position < ownWords ? withUsualSpelling(word) : word));
    await command.parseAsync(spelled, { from: "user" });
  } catch (error) {
    process.exitCode = report(error);
    // What was interrupted may still be waiting for a server.
    if (codeOf(error) === "EINTR") await exitWhenFlushed();
  }
}

/** VAKRA spells some flags with underscores, and calls the capability by two other names. */
function withUsualSpelling(word: string): string {
  return word.replace(/^--[a-z_-]+/, (flag) =>
    flag.replaceAll("_", "-").replace(/^--capability-(id|name)$/, "--capability"),
  );
}

function overview(flag: string | undefined): void {
  if (flag === "--version" || flag === "-V") return void process.stdout.write(`${VERSION}\n`);
  if (flag !== undefined && flag !== "--help" && flag !== "-h") {
    throw new InputError(`A command must come before ${flag}.`, "See toolgauge --help.");
  }
  const rows = Object.entries(COMMANDS).map(([name, summary]) => `  ${name.padEnd(11)}${summary}\n`);
  process.stdout.write(
    `Usage: toolgauge COMMAND [options]\n\n${rows.join("")}\nAdd --help to a command to see its options.\n`,
  );
}

/** Prints an error and gives the exit code: 2 for bad usage or input, 1 for anything else. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const isExpected = isInputError(error) || isHarnessFault(error) || codeOf(error)?.match(/^E[A-Z]+$/);
  const text = isExpected || !(error instanceof Error) ? messageOf(error) : (error.stack ?? error.message);
  printNotice(`error: ${text}`);
  return isInputError(error) ? 2 : 1;
}
