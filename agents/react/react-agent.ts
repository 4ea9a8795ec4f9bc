import { addUsage, noUsage, type Usage } from "../../formats/journal.js";
import { isRecord, tryParseJson } from "../../formats/json.js";
import { excerpt, type ToolArguments, toolError } from "../../formats/tools.js";
import {
  type AgentContext,
  type AgentInterface,
  type AgentResponse,
  IterationLimitError,
  type Message,
  questionOf,
} from "../agent-interface.js";
import type { ChatMessage, ChatModel, ChatReply, ChatRequest, RequestedCall } from "../providers/chat-model.js";
import { shortlist } from "../shortlist.js";
import { MAX_SHOWN_CHARACTERS, openingMessages } from "./prompt.js";
import { ToolMenu } from "./tool-menu.js";

export const DEFAULT_MAX_ITERATIONS = 20;

/** Asks a model, runs the calls that it requests, and repeats until it answers. */
export class ReactAgent implements AgentInterface {
  readonly maxTools: number | undefined;

  constructor(readonly model: ChatModel) {
    this.maxTools = model.maxTools;
  }

  async run(input: string | Message[], context: AgentContext): Promise<AgentResponse> {
    const maxIterations = context.maxIterations ?? DEFAULT_MAX_ITERATIONS;
    const messages: ChatMessage[] = [];
    const usage = noUsage();
    const add = (message: ChatMessage, cost: Partial<Usage> = {}): void => {
      messages.push(message);
      addUsage(usage, cost);
      context.record?.(message, cost);
    };
    for (const message of openingMessages(input, context)) add(message);

    for (let iteration = 0; ; iteration++) {
      // Listed at each step, because a call can change the tools.
      const menu = new ToolMenu(
        await shortlist(questionOf(input), await context.tools.list(), this.maxTools ?? 0),
      );
      const reply = await this.ask({ messages, tools: menu.tools }, context);
      add(reply.message, reply.usage);
      const content = withoutThinking(reply.message.content);
      const calls = reply.message.calls ?? [];
      const written = calls.length === 0 ? callWrittenAsText(content, menu) : undefined;
      if (calls.length === 0 && !written) return { content, usage };
      if (iteration >= maxIterations) {
        throw new IterationLimitError(`No answer after ${maxIterations} round(s) of tool calls.`);
      }
      if (written) {
        const result = await runCall(written, menu, context);
        add({ role: "user", content: `Result of ${written.name}:\n${result.content}` });
      }
      for (const result of await Promise.all(calls.map((call) => runCall(call, menu, context)))) add(result);
    }
  }

  private ask(request: ChatRequest, { meter, signal }: AgentContext): Promise<ChatReply> {
    if (!meter) return this.model.complete({ ...request, signal });
    // A provider's own form of a message repeats it, and would double the size that the meter guesses from.
    const content = JSON.stringify(request, (key, value) => (key === "original" ? undefined : value));
    return meter.request({ model: this.model.model, content }, async (options) => {
      const reply = await this.model.complete({ ...request, ...options, signal });
      return { reply, usage: reply.usage };
    });
  }
}

async function runCall(call: RequestedCall, menu: ToolMenu, context: AgentContext): Promise<ChatMessage> {
  const args = parseArguments(call.arguments);
  const { text, isError } = args
    ? await context.tools.call(menu.realName(call.name), args)
    : toolError("The arguments are not a valid JSON object. Call the tool again with corrected arguments.");
  return {
    role: "tool",
    callId: call.id,
    name: call.name,
    content: excerpt(text, MAX_SHOWN_CHARACTERS),
    isError,
  };
}

function parseArguments(given: unknown): ToolArguments | undefined {
  const value = typeof given === "string" ? tryParseJson(given.trim() || "{}") : (given ?? {});
  if (value === null) return {};
  return isRecord(value) ? value : undefined;
}

/** Some servers leave a reasoning model's thoughts in the text. They are not the answer. */
function withoutThinking(content: string): string {
  const end = content.lastIndexOf("</think>");
  return content.slice(end < 0 ? 0 : end + "</think>".length).trim();
}

/** Small models often write their call as JSON text. */
function callWrittenAsText(content: string, menu: ToolMenu): RequestedCall | undefined {
  const value = tryParseJson(content.replace(/^(```\w*|<tool_call>)|(```|<\/tool_call>)$/g, ""));
  if (!isRecord(value) || typeof value.name !== "string" || !menu.has(value.name)) return undefined;
  return { id: "", name: value.name, arguments: value.arguments ?? value.parameters };
}
