// VAKRA's tool checksums: a guard against scoring an agent on other tools than everyone else's.
import { existsSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { canonicalJson, isRecord, sha256 } from "../../util/json.js";
import { checked, readJsonFile } from "../../util/json-file.js";
import { writeJsonFile } from "../../util/write-file.js";
import type { ToolDefinition } from "../tools.js";
import type { Capability } from "./capabilities.js";
import type { Dataset } from "./dataset.js";

/** By capability, then by domain. */
export type Checksums = Record<string, Record<string, string>>;

export interface ChecksumVerdict {
  capability: Capability;
  domain: string;
  /** `stale` fits the tools under the names that they had when it was published. */
  result: "match" | "stale" | "mismatch" | "none";
  actual: string;
  explanation?: string;
}

export const checksumsPath = (root: string): string => join(root, "tool_checksums.json");

/** SHA-256 of the names and schemas, sorted by name, as Python's compact JSON with sorted keys. */
export function toolChecksum(tools: readonly ToolDefinition[]): string {
  const entries = tools.map(({ name, inputSchema }) => ({ name, inputSchema }));
  const text = canonicalJson(
    entries.sort((left, right) => Number(left.name > right.name) - Number(left.name < right.name)),
  );
  return sha256(
    text.replace(/[\u007f-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),
  );
}

export function readChecksums(path: string): Checksums {
  if (!existsSync(path)) return {};
  const content = readJsonFile(path);
  const entries = isRecord(content)
    ? Object.fromEntries(Object.entries(content).filter(([key]) => !key.startsWith("_")))
    : content;
  return checked(z.record(z.string(), z.record(z.string(), z.string())), entries, path);
}

/** Adds to a dataset's checksums, and keeps those of other domains. */
export function addChecksums(root: string, added: Checksums): void {
  const all = readChecksums(checksumsPath(root));
  for (const [capability, domains] of Object.entries(added))
    all[capability] = { ...all[capability], ...domains };
  writeJsonFile(checksumsPath(root), all);
}

export function checkChecksum(
  dataset: Dataset,
  capability: Capability,
  domain: string,
  tools: ToolDefinition[],
  expected: string | undefined,
): ChecksumVerdict {
  const verdict = { capability, domain, actual: toolChecksum(tools) };
  if (expected === undefined || expected === verdict.actual)
    return { ...verdict, result: expected ? "match" : "none" };
  const known = dataset.catalogDomains().includes(domain) ? dataset.listedTools(domain) : [];
  const formerNames = new Map(
    known.flatMap(({ tool }) => (tool.aliases?.[0] ? [[tool.name, tool.aliases[0]]] : [])),
  );
  if (
    toolChecksum(tools.map((tool) => ({ ...tool, name: formerNames.get(tool.name) ?? tool.name }))) !== expected
  ) {
    return {
      ...verdict,
      result: "mismatch",
      explanation: `expected ${expected.slice(0, 12)}, got ${verdict.actual.slice(0, 12)}`,
    };
  }
  const explanation = `published before these tools were renamed: ${[...formerNames.keys()].join(", ")}. Both names can be called`;
  return { ...verdict, result: "stale", explanation };
}
