import type { Outcome, RunHeader, TaskEntry } from "../../formats/journal.js";
import { MAX_CALLS_PER_TASK } from "../../formats/limits.js";
import type { TaskReport } from "../../formats/report.js";
import { aboutSuite } from "../../formats/suite-key.js";
import type { Artifact } from "../../formats/tracecore.js";
import { sha256 } from "../../util/json.js";
import { agentName } from "../../views/run-facts.js";

type Ending = [termination_reason: string, failure_type: Artifact["failure_type"]];

const ENDINGS: Partial<Record<Outcome, Ending>> = {
  time_limit: ["timeout", "timeout"],
  tool_call_limit: ["tool_calls_exhausted", "budget_exhausted"],
  iteration_limit: ["steps_exhausted", "budget_exhausted"],
  step_limit: ["steps_exhausted", "budget_exhausted"],
  token_limit: ["tokens_exhausted", "budget_exhausted"],
  context_limit: ["tokens_exhausted", "budget_exhausted"],
  reply_cut: ["tokens_exhausted", "budget_exhausted"],
  agent_error: ["action_exception", "invalid_action"],
};

function endingOf({ outcome }: TaskEntry, { status, cause }: TaskReport): Ending {
  if (status === "passed") return ["success", null];
  // A policy is the boundary that a task sets, as a sandbox is in TraceCore.
  if (cause === "policy") return ["sandbox_violation", "sandbox_violation"];
  return ENDINGS[outcome] ?? ["logic_failure", "logic_failure"];
}

/** A scored task as a TraceCore artifact. Each tool call is a step, and the answer is a last one. */
export function toArtifact(header: RunHeader, entry: TaskEntry, report: TaskReport): Artifact {
  const { settings, toolgauge: version } = header;
  const start = Date.parse(entry.started_at ?? header.started_at);
  const timeAt = (milliseconds: number): string => new Date(start + milliseconds).toISOString();
  const callBudget = settings.max_tool_calls ?? MAX_CALLS_PER_TASK;
  const id = `${aboutSuite(settings).id}_${entry.domain}_${entry.uuid}`
    .toLowerCase()
    .replace(/[^a-z0-9_-]/g, "_");
  const moves = entry.calls.map(({ name, arguments: args, result, started_ms = 0 }) => ({
    action: { type: name, args },
    result: { ok: result?.is_error === false, content: result?.text ?? null },
    at: started_ms,
  }));
  if (entry.outcome === "answered") {
    moves.push({
      action: { type: "set_output", args: { key: "answer", value: entry.answer } },
      result: { ok: true, content: null },
      at: entry.duration_s * 1000,
    });
  }
  const left = (made: number): { steps: number; tool_calls: number } => ({
    steps: callBudget + 1 - made,
    tool_calls: callBudget - Math.min(made, entry.calls.length),
  });
  const [termination_reason, failure_type] = endingOf(entry, report);
  const run_id = sha256(`${header.started_at} ${settings.seed} ${id} ${entry.sha256}`).slice(0, 32);
  const metrics = { steps_used: moves.length, tool_calls_used: entry.calls.length };
  const models = settings.model ? [{ provider: settings.provider ?? "openai", model: settings.model }] : [];
  return {
    spec_version: "tracecore-spec-v1.0",
    runtime_identity: { name: "toolgauge", version },
    harness_version: version,
    run_id,
    trace_id: run_id,
    agent: agentName(settings),
    agent_ref: agentName(settings),
    task_id: id,
    version: 1,
    task_ref: `${id}@1`,
    task_hash: sha256(`${header.dataset.sha256} ${id}`),
    seed: settings.seed ?? 0,
    determinism: {
      seed: settings.seed ?? 0,
      tooling: { models, mocks: settings.faults ? ["injected faults"] : [] },
    },
    budgets: { ...left(0), wall_clock_seconds: Math.ceil(settings.timeout_s) },
    sandbox: { filesystem_roots: [], network_hosts: [] },
    success: failure_type === null,
    termination_reason,
    failure_type,
    failure_reason: failure_type && report.reason,
    ...metrics,
    metrics: { ...metrics, ...entry.usage },
    started_at: timeAt(0),
    completed_at: timeAt(entry.duration_s * 1000),
    wall_clock_elapsed_s: entry.duration_s,
    validator: { ok: failure_type === null, message: report.reason, cause: report.cause ?? null },
    action_trace: moves.map(({ action, result, at }, made) => ({
      step: made + 1,
      action_ts: timeAt(at),
      observation: {
        step: made + 1,
        task: { id, description: entry.query },
        last_action: moves[made - 1]?.action ?? null,
        last_action_result: moves[made - 1]?.result ?? null,
        visible_state: {},
        budget_remaining: left(made),
      },
      action,
      result,
      io_audit: [],
      budget_after_step: left(made + 1),
      budget_delta: { steps: 1, tool_calls: Number(made < entry.calls.length) },
    })),
    artifact_hash: "",
  };
}
