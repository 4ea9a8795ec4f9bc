import * as z from "zod";
import { checked, checkFormat, readJsonFile } from "../../util/json-file.js";
import { writeTextFile } from "../../util/write-file.js";

export const TOOL_STYLES = ["slot_filling", "selection"] as const;
export type ToolStyle = (typeof TOOL_STYLES)[number];

const universeSchema = z.object({
  server_type: z.enum(TOOL_STYLES),
  /** A table's columns are named `<prefix>_<column>`, unless its alias is "". */
  tables: z.array(z.object({ alias: z.string(), table: z.string(), prefix: z.string() })).min(1),
  /** Pairs of `alias.column`, joined in this order. */
  joins: z.array(z.tuple([z.string(), z.string()])),
});

/** The table and the tool set that a capability 1 task starts from. */
export type Universe = z.infer<typeof universeSchema>;

const FORMAT = "toolgauge-universes";
const VERSION = 1;

/** A domain's universes, keyed by task uuid. */
export function readUniverses(path: string): Map<string, Universe> {
  const content = readJsonFile(path);
  checkFormat(content, FORMAT, VERSION, path);
  const schema = z.object({ universes: z.array(universeSchema.extend({ id: z.string() })) });
  return new Map(checked(schema, content, path).universes.map(({ id, ...universe }) => [id, universe]));
}

export function writeUniverses(path: string, universes: Iterable<[string, Universe]>): void {
  const lines = [...universes].map(([id, universe]) => JSON.stringify({ id, ...universe }));
  writeTextFile(path, `{"format":"${FORMAT}","version":${VERSION},"universes":[\n${lines.join(",\n")}\n]}\n`);
}

/** VAKRA's `init_args`, which are also the arguments of a gold `initialize_active_data` call. */
export const initArgumentsSchema: z.ZodType<Omit<Universe, "server_type">> = z
  .object({
    alias_to_table_dict: z.record(
      z.string(),
      z.object({ original_table_name: z.string(), modified_table_name: z.string() }),
    ),
    condition_sequence: z.array(z.tuple([z.string(), z.string()], z.unknown())).default([]),
  })
  .transform(({ alias_to_table_dict, condition_sequence }) => ({
    tables: Object.entries(alias_to_table_dict).map(([alias, names]) => ({
      alias,
      table: names.original_table_name,
      prefix: names.modified_table_name,
    })),
    joins: condition_sequence.map(([left, right]): [string, string] => [left, right]),
  }));
