// The text of the file that `init` writes. What only the user can know is left as a comment, never guessed.
import { Document, isScalar, visit } from "yaml";
import type { ServerEntry } from "../../../formats/suite-file/schema.js";
import type { JsonSchema, ToolDefinition } from "../../../formats/tools.js";
import { oneLine } from "../../../util/printable.js";
import type { MountedTool } from "../servers/tool-table.js";

const MAX_FIRST_TASKS = 3;
const MAX_SUMMARY_CHARACTERS = 160;
/** Only a tool that starts with such a verb is asked for in a task that runs as it stands. */
const READS = /^(list|get|read|count|show|describe)(?![a-z])/;
const CLEARS = /reset|clear|wipe|purge/i;

export interface StartingSuite {
  name: string;
  /** Where an editor finds the JSON Schema. */
  schemaPath: string;
  servers: Record<string, ServerEntry>;
  tools: MountedTool[];
}

/** The tools that make a task as they are: they only read, need no argument, and say what they do. */
export function firstTaskTools(tools: MountedTool[]): MountedTool[] {
  const fits = ({ ownName, definition }: MountedTool): boolean =>
    READS.test(ownName) && summaryOf(definition) !== "" && requiredOf(definition).length === 0;
  return tools.filter(fits).slice(0, MAX_FIRST_TASKS);
}

export function startingFile({ name, schemaPath, servers, tools }: StartingSuite): string {
  const first = firstTaskTools(tools).map(({ definition }) => definition);
  const drafted = tools.map(({ definition }) => definition).filter((tool) => !first.includes(tool));
  const ids = new Set<string>();
  const lines = [
    `# yaml-language-server: $schema=${schemaPath}`,
    `name: ${inline(name)}`,
    "mcpServers:",
    ...Object.entries(servers).flatMap(([server, entry]) => serverLines(server, entry, tools)),
    "",
    "# hidden: [TOOL]                          # tools for set-up and checks only",
    "# setup: [{ call: TOOL, arguments: {} }]  # calls that are made before each task",
    "",
    "# Word each `ask` as a user would. A task passes when all its checks do:",
    "#   answer: 4",
    "#   calls: [{ name: TOOL, arguments: { year: 2023 } }]",
    '#   policy: { forbid: ["delete_*"], max_calls: 6 }',
    "#   state: [{ call: TOOL, matches: { archived: 3 } }]",
    "#   rubric: It says which notes were archived.",
    "tasks:",
    ...first.flatMap((tool) => [...taskLines(tool, summaryOf(tool), ids).map(prefixed("  ")), ""]),
    ...drafted.flatMap((tool) => [...draftLines(tool, ids).map(prefixed("  # ")), ""]),
  ];
  return `${lines.join("\n").trimEnd()}\n`;
}

function serverLines(server: string, entry: ServerEntry, tools: MountedTool[]): string[] {
  const lines = Object.entries(entry).map(([key, value]) => `${key}: ${inline(value)}`);
  if (entry.url !== undefined) {
    const clearing = tools.find((tool) => tool.server === server && CLEARS.test(tool.ownName));
    lines.push(
      "# Choose one. The calls of `reset` are made before each task, so use a server whose data may be lost.",
      `# reset: [{ call: ${inline(clearing?.ownName ?? "TOOL")} }]`,
      "# reset: []  # no call changes anything that another connection sees",
    );
  }
  return [`  ${inline(server)}:`, ...lines.map(prefixed("    "))];
}

function taskLines({ name }: ToolDefinition, ask: string, takenIds: Set<string>): string[] {
  const base = name.replace(/[^\p{L}\p{N}_]+/gu, "_").slice(0, 80) || "task";
  const id = takenIds.has(base) ? `${base}_${takenIds.size + 1}` : base;
  takenIds.add(id);
  const asked = ask === "" ? "  ask:" : `  ask: ${inline(ask)}`;
  return [`- id: ${inline(id)}`, asked, "  expect:", `    calls: [${inline({ name })}]`];
}

/** Its `ask` is blank, so that it is refused until the user has written one. */
function draftLines(tool: ToolDefinition, takenIds: Set<string>): string[] {
  const required = requiredOf(tool);
  const parameters = Object.entries(tool.inputSchema.properties ?? {}).map(
    ([name, schema]) => `${name}${required.includes(name) ? "" : "?"}: ${typeOf(schema)}`,
  );
  const signature = oneLine(`# ${tool.name}(${parameters.join(", ")}) ${summaryOf(tool)}`).trimEnd();
  return [signature, ...taskLines(tool, "", takenIds)];
}

const prefixed =
  (prefix: string) =>
  (line: string): string =>
    prefix + line;

const requiredOf = ({ inputSchema }: ToolDefinition): string[] => [inputSchema.required ?? []].flat();

const typeOf = (schema: JsonSchema | undefined): string => [schema?.type ?? "any"].flat().join("|");

/** The first sentence of the description. */
function summaryOf({ description }: ToolDefinition): string {
  const [sentence = ""] = oneLine(description.trim().split(/\n\s*\n/)[0] ?? "").split(
    /(?<=[.!?])\s+(?=\p{Lu})/u,
  );
  const characters = [...sentence.replace(/ +/g, " ")];
  const isLong = characters.length > MAX_SUMMARY_CHARACTERS;
  return characters.slice(0, MAX_SUMMARY_CHARACTERS).join("") + (isLong ? "..." : "");
}

/** A value as YAML on one line. */
function inline(value: unknown): string {
  const document = new Document(value, { flow: true });
  visit(document, (_, node) => {
    if (isScalar(node) && /[\n{}[\],]/.test(String(node.value))) node.type = "QUOTE_DOUBLE";
  });
  const padded = !Array.isArray(value);
  return document.toString({ lineWidth: 0, doubleQuotedAsJSON: true, flowCollectionPadding: padded }).trim();
}
