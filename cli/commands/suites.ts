import type { Command } from "commander";
import { count } from "../../formats/figures.js";
import { listSuites } from "../../library/list-suites.js";
import { addDataFlags, type DataFlags } from "../options.js";
import { print, printJson, table } from "../output.js";

const OWN_SUITES = `For your own MCP server, write a suite file with toolgauge init, and run it with --suite FILE.
--suite also takes a TypeScript or JavaScript module whose default export is a Suite.`;

export function define(command: Command): void {
  addDataFlags(command)
    .option("--json", "print the list as JSON")
    .action(async (flags: DataFlags & { json?: boolean }) => {
      const suites = await listSuites(flags);
      if (flags.json) return printJson(suites);
      const rows = suites.map(({ flags: choice, title, domains, tasks }) => [
        `${choice.padEnd(16)} ${title}`,
        count(domains.length),
        count(tasks),
      ]);
      print(`${table([["suite", "domains", "tasks"], ...rows])}\n\n${OWN_SUITES}`);
    });
}
