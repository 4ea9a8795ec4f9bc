export {
  type AgentContext,
  type AgentInterface,
  type AgentResponse,
  type AgentTools,
  type DataPeek,
  type GatewayAccess,
  IterationLimitError,
  type Message,
  type ModelMeter,
  questionOf,
} from "./agents/agent-interface.js";
export { type AgentOptions, createAgent } from "./agents/create-agent.js";
export type { Progress } from "./benchmark/runner.js";
export { type CalibrateOptions, type Calibration, calibrate } from "./evaluator/calibration/calibrate.js";
export { type CompareOptions, type Comparison, compareRuns } from "./evaluator/compare.js";
export type { Evaluation } from "./evaluator/evaluate.js";
export type { JudgeOptions } from "./evaluator/model-judge.js";
export type { Results, TaskReport } from "./formats/report.js";
export { STATED_ANSWER_INSTRUCTION } from "./formats/stated-answer.js";
export type { Task } from "./formats/task.js";
export type { ToolArguments, ToolCall, ToolDefinition, ToolResult } from "./formats/tools.js";
export type { Usage } from "./formats/usage.js";
export type { Capability } from "./formats/vakra/capabilities.js";
export type { Dataset } from "./formats/vakra/dataset.js";
export type { SubmissionRecord } from "./formats/vakra/submission.js";
export { type Audit, type AuditOptions, auditDataset } from "./library/audit-dataset.js";
export { type ConnectOptions, connectTools, type ToolClient } from "./library/connect-tools.js";
export { type EvaluateOptions, evaluateRun } from "./library/evaluate-run.js";
export { type GenerateOptions, type Generation, generateDataset } from "./library/generate-dataset.js";
export { type DataOptions, openDataset } from "./library/open-dataset.js";
export { type RunOptions, type RunResult, runBenchmark } from "./library/run-benchmark.js";
export { type ValidateOptions, type Validation, validateOutput } from "./library/validate-output.js";
export { exportTraceCore, type Verification, type VerifyOptions, verify } from "./library/verify.js";
export type { ModelOptions, ModelSettings } from "./models/settings.js";
export { HarnessFault, InputError } from "./util/errors.js";
