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
export type { Preparation, Suite } from "./benchmark/suite.js";
export type { Episode, EpisodeContext } from "./environment/episode.js";
export { type CalibrateOptions, type Calibration, calibrate } from "./evaluator/calibration/calibrate.js";
export type { CompareOptions } from "./evaluator/compare.js";
export type { JudgeOptions } from "./evaluator/model-judge.js";
export { type Score, type ScoringContext, scoreOfChecks } from "./evaluator/score.js";
export type { Journal, TaskEntry } from "./formats/journal.js";
export type { TaskReport, Verdict } from "./formats/report.js";
export { STATED_ANSWER_INSTRUCTION } from "./formats/stated-answer.js";
export { indexOfQuestions, type Task, type TaskIndex } from "./formats/task.js";
export type { ToolArguments, ToolCall, ToolDefinition, ToolResult } from "./formats/tools.js";
export type { Usage } from "./formats/usage.js";
export type { Capability } from "./formats/vakra/capabilities.js";
export type { Dataset } from "./formats/vakra/dataset.js";
export type { SubmissionRecord } from "./formats/vakra/submission.js";
export { type ConnectOptions, connectTools, type ToolClient } from "./library/connect-tools.js";
export { type AgentOptions, createAgent } from "./library/create-agent.js";
export type { EvaluateOptions } from "./library/evaluate-run.js";
export { type GenerateOptions, type Generation, generateDataset } from "./library/generate-dataset.js";
export { type DataOptions, openDataset } from "./library/open-dataset.js";
export {
  type Audit,
  type AuditOptions,
  auditDataset,
  type Comparison,
  compareRuns,
  type Evaluation,
  evaluateRun,
  type Progress,
  type Results,
  type RunOptions,
  type RunResult,
  runBenchmark,
} from "./library/public.js";
export { type ValidateOptions, type Validation, validateOutput } from "./library/validate-output.js";
export { exportTraceCore, type Verification, type VerifyOptions, verify } from "./library/verify.js";
export type { ModelOptions, ModelSettings } from "./models/settings.js";
export { HarnessFault, InputError } from "./util/errors.js";
