import type { MeteredReply, MeteredRequest, ModelMeter, SendOptions } from "../../agents/agent-interface.js";
import { replyFactsSchema } from "../../formats/model-records.js";
import { soundUsage } from "../../formats/usage.js";
import { jsonOrNothing, storedRequest } from "../agent-values.js";

/**
 * The meter as an agent gets it. It has only the one method, since the meter itself holds the task's clock and
 * recorded replies, and it lets nothing through that the journal could not read back.
 */
export function meterForAgent(meter: ModelMeter): ModelMeter {
  return {
    async request<T>(request: MeteredRequest, send: (options: SendOptions) => Promise<MeteredReply<T>>) {
      let sent: { reply: T; isJson: boolean } | undefined;
      const recorded = await meter.request(storedRequest(request), async (options) => {
        const { reply, usage, facts } = await send({
          ...options,
          discard: (wasted) => options.discard?.(wasted && soundUsage(wasted)),
        });
        const stored = jsonOrNothing(reply);
        sent = { reply, isJson: stored !== undefined };
        return {
          reply: (stored ?? null) as T,
          usage: soundUsage(usage),
          facts: replyFactsSchema.safeParse(facts).data,
        };
      });
      if (sent && !sent.isJson) throw new Error("A reply given to meter.request must be plain JSON.");
      // A replay sends nothing.
      return sent ? sent.reply : recorded;
    },
  };
}
