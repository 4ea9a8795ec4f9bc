// What makes two runs the same run. Times, paths, costs, cache hits and a provider's own ids are left out.
import { createHash } from "node:crypto";
import { canonicalJson, sha256 } from "../util/json.js";
import type { Journal, RunHeader, TaskEntry } from "./journal.js";

export function taskHash(entry: TaskEntry): string {
  const { domain, uuid, turn_id, query, outcome, answer, tools, calls, state, usage } = entry;
  const made = calls.map(({ name, arguments: args, result }) => ({ name, arguments: args, result }));
  const { input_tokens, output_tokens, model_calls } = usage;
  return sha256(
    canonicalJson({
      domain,
      uuid,
      turn_id,
      query,
      outcome,
      answer,
      tools,
      calls: made,
      state,
      usage: { input_tokens, output_tokens, model_calls },
    }),
  );
}

function headerContent({ dataset, tools_sha256, settings, tasks }: RunHeader): string {
  // An agent's file is known by its hash, wherever it lay.
  return canonicalJson({
    dataset: dataset.sha256,
    tools: tools_sha256,
    settings: { ...settings, agent: settings.agent_sha256 ?? settings.agent },
    tasks,
  });
}

/** Over the settings and the newest entry of each task, in an order that does not depend on which ended first. */
export function contentHash(journal: Journal): string {
  const hash = createHash("sha256").update(headerContent(journal.header));
  for (const domain of journal.header.settings.domains) {
    for (const entry of journal.entries(domain, journal.uuids(domain).sort())) hash.update(taskHash(entry));
  }
  return hash.digest("hex");
}
