import type { ToolCall } from "../../../formats/tools.js";
import { INITIALIZE } from "../../../formats/vakra/gold-calls.js";
import { isRecord, parseJson, tryParseJson } from "../../../util/json.js";
import { type PythonValue, parseTypedJson } from "../../../util/python-json.js";

/** A gold turn as VAKRA's evaluator reads it: with no old name mended, and no `$label$` filled in. */
export interface LiteralGold {
  /** A list of steps, of which VAKRA reads nothing. */
  isStepList: boolean;
  calls: ToolCall[];
  /** How many entries of `tool_call` are nested lists. VAKRA plays none, and expects "" of each. */
  nested: number;
  responses: PythonValue[];
}

type GoldRecord<Value> = { output?: { sequence?: Value }[] };

/** Undefined for a spelling on which VAKRA's evaluator crashes. */
export function literalGold(recordText: string): LiteralGold | undefined {
  const sequence = (parseJson(recordText) as GoldRecord<unknown>).output?.at(-1)?.sequence;
  if (Array.isArray(sequence)) return { isStepList: true, calls: [], nested: 0, responses: [] };
  if (!isRecord(sequence)) return undefined;
  const entries: unknown[] = Array.isArray(sequence.tool_call) ? sequence.tool_call : [];
  const calls = entries.filter(isRecord).map(({ name, arguments: given }) => {
    const args = typeof given === "string" ? tryParseJson(given) : given;
    return { name: String(name), arguments: isRecord(args) ? args : {} };
  });
  const typed = parseTypedJson(recordText) as GoldRecord<{ tool_response?: PythonValue }>;
  const responses = typed.output?.at(-1)?.sequence?.tool_response;
  return {
    isStepList: false,
    calls: calls.slice(calls[0]?.name === INITIALIZE ? 1 : 0),
    nested: entries.length - calls.length,
    responses: Array.isArray(responses) ? responses : [],
  };
}
