// Rebuilds what each model request said and got, from a journal entry that holds every message only once.
import * as z from "zod";
import type { TaskEntry } from "../../formats/journal.js";
import type { Exchange } from "../../formats/model-records.js";
import type { ApiName } from "../../models/api-name.js";
import { APIS } from "../../models/apis/apis.js";
import { wholeReply } from "../../models/reading/read-reply.js";
import { isRecord } from "../../util/json.js";

const messageSchema = z.object({
  role: z.enum(["system", "user", "assistant", "tool"]),
  content: z.string(),
  calls: z.array(z.object({ id: z.string(), name: z.string(), arguments: z.unknown() })).optional(),
  callId: z.string().optional(),
  name: z.string().optional(),
});
export type TracedMessage = z.infer<typeof messageSchema>;

const requestSchema = z.object({
  api: z.string().optional(),
  parameters: z.record(z.string(), z.unknown()).optional(),
  messages: z.number().optional(),
});

export interface ModelTurn {
  exchange: Exchange;
  /** The API of an agent's request to the gateway, and its settings. */
  api?: string;
  parameters?: Record<string, unknown>;
  input: TracedMessage[];
  /** True where the request had more than `input`: an agent with several conversations shows only what was new. */
  isPartial: boolean;
  output?: TracedMessage;
}

export function modelTurns({ exchanges = [], messages }: TaskEntry): ModelTurn[] {
  const transcript = messages.flatMap((message) => messageSchema.safeParse(message).data ?? []);
  let shown = 0;
  return exchanges.map((exchange) => {
    const { api, parameters, messages: sent = 0 } = requestSchema.safeParse(exchange.request).data ?? {};
    const output = replyOf(exchange, api);
    const isReply = (message: TracedMessage | undefined): boolean => isSameReply(message, output);
    // A reply that follows exactly as many messages as were sent follows all of them. The last request may have none.
    const isWhole = sent > 0 && (isReply(transcript[sent]) || sent === transcript.length);
    const end = isWhole ? sent : transcript.findIndex((message, at) => at >= shown && isReply(message));
    const input = end < 0 ? [] : transcript.slice(isWhole ? 0 : shown, end);
    shown = Math.max(shown, end + 1);
    return { exchange, api, parameters, input, isPartial: input.length < sent, output };
  });
}

function replyOf({ reply }: Exchange, apiName = ""): TracedMessage | undefined {
  if (!isRecord(reply)) return undefined;
  if (reply.message) return messageSchema.safeParse(reply.message).data;
  if (!Object.hasOwn(APIS, apiName) || typeof reply.text !== "string" || reply.status) return undefined;
  const api = APIS[apiName as ApiName];
  const { body } = wholeReply(reply.text, api);
  const said = body && api.read(body);
  return said && { role: "assistant", content: said.text, calls: said.calls };
}

function isSameReply(message: TracedMessage | undefined, reply: TracedMessage | undefined): boolean {
  if (message?.role !== "assistant" || !reply) return false;
  // A long text is journalled as an excerpt.
  const opening = ({ content }: TracedMessage): string => content.slice(0, 1000);
  return message.calls?.[0]?.id === reply.calls?.[0]?.id && opening(message) === opening(reply);
}
