// The tools of a small notes server, and some with which a test makes it misbehave.
import type { JsonSchema, ToolDefinition } from "../../../formats/tools.js";

export interface Note {
  text: string;
  year?: number;
  archived?: boolean;
}

export interface Store {
  notes: Note[];
}

const SMALL: Note[] = [2023, 2023, 2023, 2024, 2024, 2025, 2025].map((year, n) => ({ text: `n${n}`, year }));

function tool(
  name: string,
  properties: Record<string, JsonSchema> = {},
  required: string[] = [],
): ToolDefinition {
  return { name, description: name.replace("_", " "), inputSchema: { type: "object", properties, required } };
}

export const NOTES_TOOLS: ToolDefinition[] = [
  tool("load_fixture", { name: { type: "string" } }, ["name"]),
  tool("add_note", { text: { type: "string" } }, ["text"]),
  tool("archive_notes", { year: { type: "integer" } }, ["year"]),
  tool("delete_note", { text: { type: "string" } }, ["text"]),
  tool("list_notes"),
  tool("count_notes"),
  tool("clear"),
  tool("misbehave", { how: { type: "string" }, value: {} }, ["how"]),
];

export function textResult(value: unknown, isError = false): { content: object[]; isError: boolean } {
  return {
    content: [{ type: "text", text: typeof value === "string" ? value : JSON.stringify(value) }],
    isError,
  };
}

export function callNotes(store: Store, name: string, args: Record<string, unknown>): object {
  if (name === "load_fixture" && args.name !== "small") return textResult("No such fixture.", true);
  if (name === "load_fixture") store.notes = structuredClone(SMALL);
  if (name === "add_note") store.notes.push({ text: String(args.text) });
  if (name === "delete_note") store.notes = store.notes.filter(({ text }) => text !== args.text);
  if (name === "clear") store.notes = [];
  if (name === "archive_notes") for (const note of store.notes) note.archived ||= note.year === args.year;
  if (name === "list_notes") return textResult(store.notes);
  const archived = store.notes.filter((note) => note.archived).length;
  return textResult({ active: store.notes.length - archived, archived });
}
