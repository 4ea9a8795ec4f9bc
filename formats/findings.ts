import * as z from "zod";
import { checked, checkFormat, readJsonFile } from "../util/json-file.js";
import type { Capability } from "./vakra/capabilities.js";

export const AUDIT_FORMAT = "toolgauge-audit";
export const AUDIT_VERSION = 1;

export type FlawKind =
  | "gold_fails"
  | "gold_empty"
  | "gold_missing"
  | "answer_mismatch"
  | "clock"
  | "breaks_policy"
  | "unknown_policy"
  | "leak"
  | "duplicate";

/** A flaw that `audit` found in a task. */
export interface Finding {
  capability: Capability;
  domain: string;
  uuid: string;
  kind: FlawKind;
  detail: string;
}

const findingsSchema = z.object({
  findings: z.array(
    z.object({ capability: z.number(), domain: z.string(), uuid: z.string(), kind: z.string() }),
  ),
});

/** For each task of a capability that an audit's file names, by `domain/uuid`, the kinds of its flaws. */
export function readExclusions(path: string, capability: Capability): Map<string, string[]> {
  const content = readJsonFile(path);
  checkFormat(content, AUDIT_FORMAT, AUDIT_VERSION, path);
  const kinds = new Map<string, string[]>();
  for (const finding of checked(findingsSchema, content, path).findings) {
    const key = `${finding.domain}/${finding.uuid}`;
    if (finding.capability === capability) kinds.set(key, [...(kinds.get(key) ?? []), finding.kind]);
  }
  return kinds;
}
