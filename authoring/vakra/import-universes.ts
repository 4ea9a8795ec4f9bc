import { join } from "node:path";
import { isMap, LineCounter, type Node, parseDocument } from "yaml";
import * as z from "zod";
import { domainNameSchema } from "../../formats/catalog.js";
import { initArgumentsSchema, TOOL_STYLES, type Universe } from "../../formats/vakra/universes.js";
import { fieldPath } from "../../util/json-file.js";
import { readTextFile } from "../../util/text-file.js";
import { type ImportProblem, Unsupported } from "./python-source.js";

export const UNIVERSES_FILE: string = join("environment", "configs", "mcp_tool_universe_id_mapping.yaml");

const entrySchema = z.object({
  domain: domainNameSchema,
  server_type: z.enum(TOOL_STYLES).default("slot_filling"),
  init_args: initArgumentsSchema,
});

/** Capability 1's universes by domain, in the file's order: a server starts in its domain's first. */
export function readUniverseMapping(
  file: string,
  problems: ImportProblem[],
): Map<string, [string, Universe][]> {
  const lineCounter = new LineCounter();
  // The check for repeated keys takes quadratic time.
  const document = parseDocument(readTextFile(file), { lineCounter, uniqueKeys: false });
  const [error] = document.errors;
  if (error || !isMap(document.contents))
    throw new Unsupported(error?.linePos?.[0].line ?? 1, "this is not a YAML mapping");
  const byDomain = new Map<string, [string, Universe][]>();
  for (const { key, value } of document.contents.items) {
    const parsed = entrySchema.safeParse((value as Node | null)?.toJS(document));
    if (parsed.error) {
      const [issue] = parsed.error.issues;
      const line = lineCounter.linePos((key as Node).range?.[0] ?? 0).line;
      problems.push({
        file,
        line,
        reason: `universe ${key}: ${fieldPath(issue?.path ?? [])}: ${issue?.message}`,
      });
      continue;
    }
    const { domain, server_type, init_args } = parsed.data;
    byDomain.set(domain, [...(byDomain.get(domain) ?? []), [String(key), { server_type, ...init_args }]]);
  }
  return byDomain;
}
