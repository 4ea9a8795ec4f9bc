import Anthropic from "@anthropic-ai/sdk";
import { type ChatMessage, type Completion, type Endpoint, usageOfOneCall } from "./chat-model.js";

const MAX_OUTPUT_TOKENS = 8192;

/** Anthropic's Messages API. */
export function connect({ model, baseUrl, apiKey, temperature }: Endpoint): Completion {
  const client = new Anthropic({ baseURL: baseUrl, apiKey: apiKey ?? "none", maxRetries: 0 });

  return async ({ messages, tools = [], replySchema, maxOutputTokens = MAX_OUTPUT_TOKENS, signal }) => {
    const system = messages.filter(({ role }) => role === "system").map(({ content }) => content);
    const reply = await client.messages.create(
      {
        model,
        max_tokens: maxOutputTokens,
        messages: toWire(messages),
        ...(system.length > 0 && { system: system.join("\n\n") }),
        ...(replySchema && { output_config: { format: { type: "json_schema", schema: replySchema } } }),
        // The API has retired this setting. It is sent only on request, for the models that still take it.
        ...(temperature !== null && { temperature }),
        ...(tools.length > 0 && {
          tools: tools.map(({ name, description, inputSchema }) => ({
            name,
            description,
            input_schema: inputSchema as Anthropic.Tool.InputSchema,
          })),
        }),
      },
      { signal },
    );
    if (!Array.isArray(reply.content)) throw new Error("the reply is not a message");
    const { input_tokens, cache_creation_input_tokens, cache_read_input_tokens, output_tokens } =
      reply.usage ?? {};
    const inputTokens =
      (input_tokens ?? 0) + (cache_creation_input_tokens ?? 0) + (cache_read_input_tokens ?? 0);
    return {
      message: {
        role: "assistant",
        content: reply.content.map((block) => (block.type === "text" ? block.text : "")).join(""),
        calls: reply.content.flatMap((block) =>
          block.type === "tool_use" ? { id: block.id, name: block.name, arguments: block.input } : [],
        ),
        original: reply.content,
      },
      usage: usageOfOneCall(inputTokens, output_tokens),
    };
  };
}

/** The results of one step's calls must all be in the one user message that follows it. */
function toWire(messages: ChatMessage[]): Anthropic.MessageParam[] {
  const wire: Anthropic.MessageParam[] = [];
  for (const message of messages) {
    if (message.role === "tool") {
      const { callId, content, isError } = message;
      const result = { type: "tool_result", tool_use_id: callId, content, is_error: isError } as const;
      const previous = wire.at(-1);
      if (previous?.role === "user" && Array.isArray(previous.content)) previous.content.push(result);
      else wire.push({ role: "user", content: [result] });
    } else if (message.role === "assistant") {
      wire.push({
        role: "assistant",
        content: (message.original as Anthropic.ContentBlockParam[]) ?? message.content,
      });
    } else if (message.role === "user") {
      wire.push({ role: "user", content: message.content });
    }
  }
  return wire;
}
