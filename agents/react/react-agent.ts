import type { ReplyFacts } from "../../formats/model-records.js";
import { excerpt, toolError } from "../../formats/tools.js";
import { addUsage, noUsage, type Usage } from "../../formats/usage.js";
import type {
  AssistantMessage,
  ChatMessage,
  ChatModel,
  ChatRequest,
  RequestedCall,
} from "../../models/chat.js";
import { parseArguments } from "../../models/loose-json.js";
import { errorOf } from "../../models/reply-error.js";
import {
  type AgentContext,
  type AgentInterface,
  type AgentResponse,
  IterationLimitError,
  type Message,
  questionOf,
} from "../agent-interface.js";
import { shortlist } from "../shortlist.js";
import { MALFORMED_CALL, MAX_SHOWN_CHARACTERS, openingMessages } from "./prompt.js";
import { readAsReleased } from "./released-replies.js";
import { requestText } from "./request-text.js";
import { ToolMenu } from "./tool-menu.js";

export const DEFAULT_MAX_ITERATIONS = 20;

/** A reply as the journal keeps it. Those of the first release have no facts. */
interface Step {
  message: AssistantMessage;
  usage: Usage;
  facts?: ReplyFacts;
}

/** Asks a model, runs the calls that it requests, and repeats until it answers. */
export class ReactAgent implements AgentInterface {
  readonly maxTools: number | undefined;

  constructor(readonly model: ChatModel) {
    this.maxTools = model.maxTools;
  }

  async run(input: string | Message[], context: AgentContext): Promise<AgentResponse> {
    const maxIterations = context.maxIterations ?? DEFAULT_MAX_ITERATIONS;
    const question = questionOf(input);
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
      const tools = await shortlist(question, await context.tools.list(), this.maxTools ?? 0, {
        suite: context.task,
      });
      const menu = new ToolMenu(tools);
      const fewerTools: ChatRequest["fewerTools"] = async (count) =>
        new ToolMenu(await shortlist(question, tools, count, { suite: context.task })).tools;
      const {
        message,
        facts,
        usage: cost,
      } = await this.ask({ messages, tools: menu.tools, fewerTools }, context);
      const isMistake = facts?.ending === "mistake";
      // Its own form is not sent back, since that is what the server could not parse.
      add(
        isMistake
          ? { role: "assistant", content: message.writtenAs || message.content || "(a tool call)" }
          : message,
        cost,
      );
      const error = facts && errorOf(facts, messages);
      if (error) throw error;
      const calls = message.calls ?? [];
      const { answer, written } = facts ? { answer: message.content } : readAsReleased(message, menu);
      if (calls.length === 0 && !written && !isMistake) return { content: answer, usage };
      if (iteration >= maxIterations) {
        throw new IterationLimitError(`No answer after ${maxIterations} round(s) of tool calls.`);
      }
      if (isMistake) add({ role: "user", content: MALFORMED_CALL });
      if (written) {
        const result = await runCall(written, menu, context);
        add({ role: "user", content: `Result of ${written.name}:\n${result.content}` });
      }
      for (const result of await Promise.all(calls.map((call) => runCall(call, menu, context)))) add(result);
    }
  }

  private ask(request: ChatRequest, { meter, signal }: AgentContext): Promise<Step> {
    if (!meter) return this.model.complete({ ...request, signal });
    const content = requestText(request);
    const journalled = { messages: request.messages.length };
    return meter.request<Step>(
      { model: this.model.model, content, journalled, fitsLimit: true },
      async (options) => {
        const { message, usage, facts } = await this.model.complete({ ...request, ...options, signal });
        return { reply: { message, usage, facts }, usage, facts };
      },
    );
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
