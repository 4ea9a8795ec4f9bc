import { FAULT_KINDS, type FaultSettings, type RunSettings } from "../formats/journal.js";
import { InputError, requireWhole, suggest } from "../util/errors.js";

/** Limits of one task, and the faults that it meets. On resuming, those left out are taken from the journal. */
export interface BudgetOptions {
  maxToolCalls?: number;
  /** Model requests. */
  maxSteps?: number;
  /** Input and output together. */
  maxTokens?: number;
  allowModels?: string[];
  /** The chance that a tool call fails without being run. */
  faultRate?: number;
  faultKinds?: string[];
  /** Names, in which `*` stands for anything. The default is every tool. */
  faultTools?: string[];
  seed?: number;
}

type BudgetSettings = Pick<
  RunSettings,
  "max_tool_calls" | "max_steps" | "max_tokens" | "allow_models" | "faults" | "seed"
>;

export function resolveBudgets(options: BudgetOptions, earlier: BudgetSettings = {}): BudgetSettings {
  const { maxToolCalls, maxSteps, maxTokens, seed } = options;
  for (const [name, value] of Object.entries({ maxToolCalls, maxSteps, maxTokens, seed }))
    requireWhole(name, value ?? 0, 0);
  return {
    max_tool_calls: maxToolCalls ?? earlier.max_tool_calls,
    max_steps: maxSteps ?? earlier.max_steps,
    max_tokens: maxTokens ?? earlier.max_tokens,
    allow_models: options.allowModels ?? earlier.allow_models,
    faults: resolveFaults(options, earlier.faults),
    seed: seed ?? earlier.seed ?? 0,
  };
}

function resolveFaults(
  { faultRate, faultKinds, faultTools }: BudgetOptions,
  earlier: FaultSettings | undefined,
): FaultSettings | undefined {
  const rate = faultRate ?? earlier?.rate;
  if (rate === undefined && (faultKinds || faultTools))
    throw new InputError("Faults were chosen, but not how often they come.", "Add --fault-rate.");
  if (rate === undefined || rate === 0) return undefined;
  if (!(rate > 0 && rate <= 1))
    throw new InputError(`The fault rate is ${rate}.`, "Give a number from 0 to 1.");
  const unknown = faultKinds?.find((kind) => !(FAULT_KINDS as readonly string[]).includes(kind));
  if (unknown !== undefined)
    throw new InputError(`There is no fault "${unknown}".`, suggest(unknown, FAULT_KINDS));
  return {
    rate,
    kinds: FAULT_KINDS.filter((kind) => (faultKinds ?? earlier?.kinds ?? FAULT_KINDS).includes(kind)),
    tools: faultTools ?? earlier?.tools,
  };
}
