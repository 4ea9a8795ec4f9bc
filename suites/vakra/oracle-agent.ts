import type { AgentContext, AgentInterface, AgentResponse } from "../../agents/agent-interface.js";
import { answerText } from "../../formats/task.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import type { Dataset } from "../../formats/vakra/dataset.js";
import { GoldReferences } from "../../formats/vakra/gold-calls.js";
import type { Gold } from "../../formats/vakra/tasks.js";
import { HarnessFault } from "../../util/errors.js";
import type { RecordFile } from "../../util/record-file.js";

/** Replays the gold calls and states the gold answer. It checks the harness, and measures nothing. */
export class OracleAgent implements AgentInterface {
  /** Tasks come domain by domain, so the gold of the last few is all that is kept. */
  private readonly recent = new Map<string, RecordFile<Gold> | undefined>();

  constructor(private readonly dataset: Dataset) {}

  async run(_input: unknown, { task, tools, initialData }: AgentContext): Promise<AgentResponse> {
    const gold = task && this.goldOf(task.capability, task.domain)?.get(task.uuid);
    if (!gold) throw new HarnessFault("The oracle needs gold, and this task has none.");
    const references = new GoldReferences(gold.start?.label, initialData?.handle);
    for (const given of gold.calls) {
      const call = references.resolve(given);
      references.note(given, (await tools.call(call.name, call.arguments)).text);
    }
    return { content: answerText(gold.answer) };
  }

  private goldOf(capability: Capability, domain: string): RecordFile<Gold> | undefined {
    const key = `${capability}/${domain}`;
    if (!this.recent.has(key)) {
      for (const old of [...this.recent.keys()].slice(0, -1)) this.recent.delete(old);
      this.recent.set(key, this.dataset.gold(capability, domain));
    }
    return this.recent.get(key);
  }
}
