// The reply as an agent gets it: as it came where that is possible, and translated otherwise.
import { tryParseJson } from "../../util/json.js";
import { redactBody } from "../../util/secrets.js";
import type { ChatReply } from "../chat.js";
import { type Body, numberOf, recordOf, recordsOf } from "../loose-json.js";
import type { AgentApi, ReplyHead } from "./agent-api.js";
import { wantsUsage } from "./chat-completions.js";

export interface Answer {
  /** Absent for 200. */
  status?: number;
  /** JSON, or a stream's events. */
  text: string;
}

/** The codes by which OpenAI's clients know these. */
const ERROR_CODES: Record<string, string> = {
  overflow: "context_length_exceeded",
  refused: "content_filter",
  mistake: "tool_use_failed",
};

export function answerFor(api: AgentApi, request: Body, reply: ChatReply, head: ReplyHead): Answer {
  const { wire, facts } = reply;
  const own = wire?.api === api.name ? wire : undefined;
  if ((wire && !wire.body) || facts.ending === "mistake") {
    // With a 400, no client tries again and so gives the model a free second chance.
    const isAsItCame = own?.untouched && own.status >= 400 && own.status < 500 && own.status !== 429;
    if (isAsItCame) return { status: own.status, text: redactBody(own.untouched?.text ?? "") };
    const code = ERROR_CODES[facts.ending] ?? "invalid_request_error";
    return { status: 400, text: JSON.stringify(api.error(400, code, facts.detail ?? code)) };
  }
  const isStream = Boolean(request.stream);
  // Clients crash on a reply that lacks these, and the crash would be taken for the agent's.
  const lacksUsage = Boolean(reply.usage.estimated_calls) && (numberOf(request.n) ?? 1) === 1;
  const isWhole = !lacksUsage && Boolean(own?.body?.id);
  if (isWhole && own?.untouched?.isStream === isStream) {
    const isUsageOurs = isStream && api.name === "chat" && !wantsUsage(request);
    return { text: isUsageOurs ? withoutUsageChunk(own.untouched.text) : own.untouched.text };
  }
  const written = api.write(reply, head);
  const body = { ...written, ...own?.body, ...(lacksUsage && { usage: written.usage }) };
  return { text: isStream ? api.stream(body, request) : JSON.stringify(body) };
}

/** The closing chunk has no choices, which breaks a client that did not ask for it. */
function withoutUsageChunk(stream: string): string {
  return stream.replace(/^data:(.*"usage".*)\r?\n(\r?\n)?/gm, (line, data: string) => {
    const { usage, choices } = recordOf(tryParseJson(data));
    return usage && recordsOf(choices).length === 0 ? "" : line;
  });
}
