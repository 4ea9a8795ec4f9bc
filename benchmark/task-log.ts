import type { AgentResponse } from "../agents/agent-interface.js";
import { addUsage, noUsage, soundUsage, type Usage } from "../formats/usage.js";
import { StoredMessages, storedMessages } from "./agent-values.js";

/** The messages and token counts that an agent reports of one task. */
export class TaskLog {
  usage: Usage = noUsage();
  private readonly recorded = new StoredMessages();
  private returned?: unknown[];

  get messages(): unknown[] {
    return this.returned ?? this.recorded.all;
  }

  add(message: unknown, usage?: Partial<Usage>): void {
    this.recorded.add(message);
    addUsage(this.usage, reported(usage));
  }

  /** What a response gives replaces what was recorded on the way. */
  takeFrom({ usage, messages }: AgentResponse): void {
    if (usage) this.usage = reported(usage);
    if (Array.isArray(messages)) this.returned = storedMessages(messages);
  }
}

/** A cost is the harness's to work out, so only the counts are taken. */
function reported(usage: Partial<Usage> | undefined): Usage {
  const { input_tokens, output_tokens, model_calls } = soundUsage(usage);
  return { input_tokens, output_tokens, model_calls };
}
