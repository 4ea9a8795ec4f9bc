// The older spellings that VAKRA's gold calls come in.
import { isRecord, tryParseJson } from "../../util/json.js";
import type { ToolCall } from "../tools.js";

export interface GoldCall extends ToolCall {
  /** The name by which later calls refer to this one's result, as `$label$`. */
  label?: string;
}

/** The gold call that describes a capability 1 task's starting table. It is never replayed. */
export const INITIALIZE = "initialize_active_data";

/** A call under the name and arguments that its tool has today. */
export function withCurrentName(call: GoldCall): GoldCall {
  const collection = /^retriever_clapnq_(.+)$/.exec(call.name)?.[1];
  if (!collection) return { ...call, name: /^(.+?)_v1_.+_get$/.exec(call.name)?.[1] ?? call.name };
  const { query, ...others } = call.arguments;
  return { ...call, name: `query_${collection}`, arguments: { question: query, ...others } };
}

/** Fills in `$label$` references as gold calls are played one after another. */
export class GoldReferences {
  private readonly values = new Map<string | undefined, unknown>();

  constructor(startLabel: string | undefined, startHandle: string | undefined) {
    this.values.set(startLabel, startHandle);
  }

  resolve({ name, arguments: args }: GoldCall): ToolCall {
    const entries = Object.entries(args).map(([key, value]) => {
      const label = typeof value === "string" ? /^\$(\w+)(\.\w+)?\$$/.exec(value)?.[1] : undefined;
      const found = label && this.values.get(label);
      return found === undefined ? [key, value] : [key.replace(/^data_source/, "data_label"), found];
    });
    return { name, arguments: Object.fromEntries(entries) };
  }

  note({ label }: GoldCall, resultText: string): void {
    if (!label) return;
    const result = tryParseJson(resultText);
    this.values.set(label, isRecord(result) && result.handle ? result.handle : result);
  }
}
