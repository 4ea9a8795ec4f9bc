// What a reply that is no answer means for the task that asked for it.

import type { ReplyFacts } from "../formats/model-records.js";
import { HarnessFault } from "../util/errors.js";
import type { ChatMessage } from "./chat.js";

/** Ends a task with an outcome of its own. */
export class ReplyError extends Error {
  override readonly name: string = "ReplyError";

  constructor(
    readonly outcome: "reply_cut" | "context_limit" | "refused",
    message: string,
  ) {
    super(message);
  }
}

const CUT_BY = {
  budget: "by a budget",
  settings: "by the limit on output tokens",
  agent: "by the agent's own limit on output tokens",
  model: "short by the model itself",
};

/** Undefined for a complete reply, and for the model's own mistake, which it can be told of. */
export function errorOf(
  { ending, cut_by = "server", detail }: ReplyFacts,
  asked: ChatMessage[],
): Error | undefined {
  if (ending === "cut" && cut_by === "server") {
    return new HarnessFault(
      `The model's server cut a reply by a limit of its own, twice: ${detail}. Give it a larger window or limit. To count such replies as failures, start again with a --max-output-tokens below that limit.`,
    );
  }
  if (ending === "cut" && cut_by !== "server")
    return new ReplyError("reply_cut", `The model's reply was cut ${CUT_BY[cut_by]}: ${detail}.`);
  if (ending === "refused")
    return new ReplyError("refused", `A content filter stopped the request: ${detail}.`);
  if (ending === "rejected") return new HarnessFault(`The request was refused. ${detail}.`);
  if (ending !== "overflow") return undefined;
  // Before the agent has called anything, only the run's settings can be why the prompt is too long.
  if (asked.some(({ role }) => role === "tool"))
    return new ReplyError("context_limit", `The agent's steps filled the model's context window. ${detail}.`);
  return new HarnessFault(
    `The task does not fit the model's context window. ${detail}. Lower --top-k-tools, or give the model a larger window.`,
  );
}
