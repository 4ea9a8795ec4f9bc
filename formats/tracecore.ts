// TraceCore's run artifacts and sealed bundles (tracecore-spec-v1.0).
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import * as z from "zod";
import { hashFile } from "../util/files.js";
import { isRecord, sha256, tryParseJson } from "../util/json.js";
import { checked, fieldPath, parseJsonDocument, readJsonFile } from "../util/json-file.js";
import { type PythonValue, parseTypedJson, toCompactJson } from "../util/python-json.js";
import { readTextFile } from "../util/text-file.js";
import { writeJsonFile, writeTextFile } from "../util/write-file.js";

const FAILURE_TYPES = [
  "budget_exhausted",
  "invalid_action",
  "sandbox_violation",
  "logic_failure",
  "timeout",
  "non_termination",
] as const;

const count = z.int().nonnegative();
const budget = z.looseObject({ steps: count, tool_calls: count });
const runId = z.string().regex(/^[0-9a-fA-F-]{32,36}$/);
const audit = z.array(
  z.looseObject({
    type: z.enum(["fs", "net", "custom"]),
    path: z.string().nullish(),
    host: z.string().nullish(),
  }),
);
const sandboxSchema = z.looseObject({
  filesystem_roots: z.array(z.string()).default([]),
  network_hosts: z.array(z.string()).default([]),
});
const step = z.looseObject({
  step: count,
  action_ts: z.string(),
  action: z.looseObject({}),
  result: z.looseObject({}),
  io_audit: audit,
  budget_after_step: budget,
});

const artifactSchema = z.looseObject({
  spec_version: z.string().regex(/^tracecore-spec-v1\.\d+$/),
  runtime_identity: z.looseObject({ name: z.string(), version: z.string() }),
  run_id: runId,
  trace_id: runId,
  agent_ref: z.string(),
  task_ref: z.string().regex(/^[a-z0-9_-]+@\d+$/),
  task_hash: z.string(),
  seed: z.int(),
  budgets: budget,
  success: z.boolean(),
  termination_reason: z.string(),
  failure_type: z.enum(FAILURE_TYPES).nullable(),
  steps_used: count,
  tool_calls_used: count,
  started_at: z.string(),
  completed_at: z.string(),
  wall_clock_elapsed_s: z.number().nullable(),
  harness_version: z.string(),
  artifact_hash: z.string(),
  validator: z.looseObject({}).nullable(),
  sandbox: sandboxSchema.optional(),
  action_trace: z.array(step.extend({ observation: z.looseObject({}), budget_delta: z.looseObject({}) })),
});

export type Artifact = z.input<typeof artifactSchema>;

const UNHASHED = ["artifact_hash", "run_id", "trace_id", "started_at", "completed_at", "wall_clock_elapsed_s"];
const SEALED_FILES = ["manifest.json", "tool_calls.jsonl", "validator.json"];
export const INTEGRITY_FILE = "integrity.sha256";

/** From the artifact's text, because the hash tells `1.0` from `1`. */
export function artifactHash(text: string): string {
  const artifact = parseTypedJson(text) as Record<string, PythonValue>;
  for (const key of UNHASHED) delete artifact[key];
  for (const entry of artifact.action_trace as Record<string, PythonValue>[]) delete entry.action_ts;
  return `sha256:${sha256(toCompactJson(withSortedKeys(artifact)))}`;
}

function withSortedKeys(value: PythonValue): PythonValue {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (!isRecord(value)) return value;
  // UTF-8 bytes sort as Python's code points do.
  const keys = Object.keys(value).sort((left, right) => Buffer.compare(Buffer.from(left), Buffer.from(right)));
  return new Map(
    keys.map((key) => [key, withSortedKeys((value as Record<string, PythonValue>)[key] as PythonValue)]),
  );
}

/** Writes an artifact with its hash, and its sealed bundle, in TraceCore's own layout. */
export function writeArtifact(root: string, draft: Artifact): void {
  const artifact = { ...draft, artifact_hash: artifactHash(JSON.stringify(draft)) };
  writeJsonFile(join(root, "runs", `${artifact.run_id}.json`), artifact);
  const folder = join(root, "baselines", artifact.run_id);
  const part = (keys: string): object =>
    Object.fromEntries(keys.split(" ").map((key) => [key, (artifact as Record<string, unknown>)[key]]));
  const outcome = part("success termination_reason failure_type failure_reason");
  const identity = part(
    "run_id trace_id agent task_ref task_id version seed harness_version started_at completed_at steps_used tool_calls_used sandbox",
  );
  writeJsonFile(join(folder, "manifest.json"), {
    ...identity,
    ...outcome,
    trace_entry_count: artifact.action_trace.length,
  });
  writeTextFile(
    join(folder, "tool_calls.jsonl"),
    artifact.action_trace.map(({ observation: _, ...entry }) => `${JSON.stringify(entry)}\n`),
  );
  writeJsonFile(join(folder, "validator.json"), { ...outcome, ...part("metrics") });
  writeTextFile(
    join(folder, INTEGRITY_FILE),
    SEALED_FILES.map((name) => `${hashFile(join(folder, name))}  ${name}\n`),
  );
}

/** The first thing that is wrong with an artifact, or undefined. */
export function artifactProblem(path: string): string | undefined {
  const text = readTextFile(path);
  const { data: artifact, error } = artifactSchema.safeParse(parseJsonDocument(text, path));
  if (!artifact) return `${fieldPath(error?.issues[0]?.path ?? [])}: ${error?.issues[0]?.message}.`;
  const { budgets, steps_used, tool_calls_used, success, failure_type } = artifact;
  if (artifactHash(text) !== artifact.artifact_hash)
    return `Its content hashes to ${artifactHash(text)}, not to its artifact_hash.`;
  if (steps_used > budgets.steps || tool_calls_used > budgets.tool_calls)
    return "It used more than its budgets.";
  if (success !== (failure_type === null)) return "Its success and its failure_type disagree.";
  return failure_type === "sandbox_violation"
    ? undefined
    : sandboxProblem(artifact.action_trace, artifact.sandbox);
}

export function bundleProblem(folder: string): string | undefined {
  const lines = readTextFile(join(folder, INTEGRITY_FILE)).split(/\r?\n/).filter(Boolean);
  const digests = new Map(lines.map((line) => [basename(line.slice(66)), line.slice(0, 64)]));
  for (const name of new Set([...SEALED_FILES, ...digests.keys()])) {
    if (!existsSync(join(folder, name))) return `${name} is missing.`;
    if (hashFile(join(folder, name)) !== digests.get(name))
      return `${name} does not match its digest in ${INTEGRITY_FILE}.`;
  }
  const manifestSchema = z.looseObject({ trace_entry_count: count, sandbox: sandboxSchema.nullish() });
  const manifest = checked(
    manifestSchema,
    readJsonFile(join(folder, "manifest.json")),
    join(folder, "manifest.json"),
  );
  const entries = readTextFile(join(folder, "tool_calls.jsonl"))
    .split("\n")
    .filter((line) => line.trim());
  if (entries.length !== manifest.trace_entry_count)
    return `The manifest counts ${manifest.trace_entry_count} steps, and tool_calls.jsonl has ${entries.length}.`;
  return sandboxProblem(
    entries.map((line, at) => checked(step, tryParseJson(line), `${folder}, step ${at + 1}`)),
    manifest.sandbox ?? undefined,
  );
}

function sandboxProblem(
  steps: z.infer<typeof step>[],
  sandbox: z.infer<typeof sandboxSchema> | undefined,
): string | undefined {
  const { filesystem_roots: roots = [], network_hosts: hosts = [] } = sandbox ?? {};
  for (const { step: number, io_audit } of steps) {
    for (const { type, path, host } of io_audit) {
      const place = join("/", path ?? "").replaceAll("\\", "/");
      const isInside =
        type === "fs"
          ? roots.some((root) => `${place}/`.startsWith(root.replace(/\/?$/, "/")))
          : type !== "net" ||
            hosts.some(
              (allowed) =>
                allowed === "*" ||
                allowed === host ||
                (allowed.startsWith("*.") && host?.endsWith(allowed.slice(1))),
            );
      if (!isInside) return `Step ${number} reached ${path ?? host}, outside its sandbox.`;
    }
  }
  return undefined;
}
