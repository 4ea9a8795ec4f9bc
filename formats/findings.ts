import * as z from "zod";
import { checked, checkFormat, readJsonFile } from "../util/json-file.js";
import type { SuiteKey } from "./suite-key.js";

export const AUDIT_FORMAT = "toolgauge-audit";
/** The newest that can be read. `formatVersionFor` says which is written. */
export const AUDIT_VERSION = 2;

export type FlawKind =
  | "gold_fails"
  | "gold_empty"
  | "gold_missing"
  | "answer_mismatch"
  | "clock"
  | "breaks_policy"
  | "unknown_policy"
  | "leak"
  | "duplicate"
  | "idle_passes";

/** A flaw that `audit` found in a task. */
export interface Finding extends SuiteKey {
  domain: string;
  uuid: string;
  kind: FlawKind;
  detail: string;
}

const findingsSchema = z.object({
  findings: z.array(
    z.object({
      capability: z.number().optional(),
      suite: z.string().optional(),
      domain: z.string(),
      uuid: z.string(),
      kind: z.string(),
    }),
  ),
});

/** For each task of a suite that an audit's file names, by `domain/uuid`, the kinds of its flaws. */
export function readExclusions(path: string, { capability, suite }: SuiteKey): Map<string, string[]> {
  const content = readJsonFile(path);
  checkFormat(content, AUDIT_FORMAT, AUDIT_VERSION, path);
  const kinds = new Map<string, string[]>();
  for (const finding of checked(findingsSchema, content, path).findings) {
    const key = `${finding.domain}/${finding.uuid}`;
    if (finding.capability === capability && finding.suite === suite)
      kinds.set(key, [...(kinds.get(key) ?? []), finding.kind]);
  }
  return kinds;
}
