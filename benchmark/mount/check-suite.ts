import { createHash } from "node:crypto";
import * as z from "zod";
import { domainNameSchema } from "../../formats/catalog.js";
import { suiteIdSchema } from "../../formats/journal.js";
import { InputError } from "../../util/errors.js";
import { canonicalJson, isRecord } from "../../util/json.js";
import { checked } from "../../util/json-file.js";
import type { Suite } from "../suite.js";

const REQUIRED_METHODS = ["domains", "tasks", "fingerprint", "open", "score"] as const;
const REMEDY = "docs/architecture.md has an example of a suite.";

const suiteSchema = z.object({
  id: suiteIdSchema,
  replayable: z.boolean(),
  maxConcurrency: z.int().positive().optional(),
});

const domainsSchema = z
  .array(domainNameSchema)
  .refine((domains) => new Set(domains).size === domains.length, "a domain is named twice");

const taskSchema = z.object({
  uuid: z.string().min(1),
  domain: z.string(),
  history: z.array(z.object({ turnId: z.number(), query: z.string(), answer: z.unknown().optional() })),
  turnId: z.number(),
  query: z.string(),
  additionalInstructions: z.string(),
});

/** @throws InputError unless the value has the members of a suite. `label` says where it came from. */
export function checkSuite(value: unknown, label: string): Suite {
  const missing = REQUIRED_METHODS.filter((name) => !isRecord(value) || typeof value[name] !== "function");
  if (missing.length > 0)
    throw new InputError(`${label} is not a suite: it lacks the method(s) ${missing.join(", ")}.`, REMEDY);
  const suite = value as Suite;
  checked(
    suiteSchema,
    { id: suite.id, replayable: suite.replayable, maxConcurrency: suite.maxConcurrency },
    label,
  );
  checked(domainsSchema, suite.domains(), `${label}, in domains()`);
  return suite;
}

/** @throws InputError when a task is malformed, or is not the one that was asked for. */
export function hashOfTasks(suite: Suite, domain: string): string {
  const hash = createHash("sha256");
  const tasks = suite.tasks(domain);
  for (const uuid of tasks.keys()) {
    const label = `The task "${uuid}" in ${domain} of the suite ${suite.id}`;
    const task = checked(taskSchema, tasks.get(uuid), label);
    if (task.uuid !== uuid || task.domain !== domain)
      throw new InputError(`${label} calls itself "${task.uuid}" in ${task.domain}.`, "Make the names agree.");
    hash.update(canonicalJson(task));
  }
  return hash.digest("hex");
}
