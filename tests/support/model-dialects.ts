// The wire formats of OpenAI, Anthropic and Ollama, checked and written.
import { ok } from "node:assert";
import type { IncomingHttpHeaders } from "node:http";
import * as z from "zod";

/** A request, in the same terms for every provider. */
export interface Seen {
  body: Record<string, unknown>;
  system: string;
  /** The last user message that is not a tool result. */
  question: string;
  tools: string[];
  results: string[];
  /** The texts to embed. */
  inputs: string[];
}

export interface Reply {
  text?: string;
  calls?: { name: string; arguments: unknown }[];
  vectors?: number[][];
}

interface Dialect {
  path: RegExp;
  read(body: unknown, headers: IncomingHttpHeaders): Seen;
  write(reply: Reply, seen: Seen): unknown;
  error(message: string): unknown;
}

const TOKENS = { input: 100, output: 10 };
/** Sent with each tool call, and demanded back, as providers do with thought signatures. */
const SIGNATURE = "opaque-signature";

const toolName = z.string().regex(/^[a-zA-Z0-9_-]{1,64}$/);
const objectSchema = z.looseObject({
  type: z.literal("object"),
  properties: z.record(z.string(), z.unknown()),
});
const functionTools = z.array(
  z.strictObject({
    type: z.literal("function"),
    function: z.strictObject({ name: toolName, description: z.string().optional(), parameters: objectSchema }),
  }),
);

function seenIn(body: unknown, messages: { role: string; content?: unknown }[], tools: string[]): Seen {
  ok(new Set(tools).size === tools.length, "tool names must be unique");
  const texts = (role: string): string[] =>
    messages.filter((message) => message.role === role).map(({ content }) => String(content));
  const [system, question] = [texts("system").join("\n"), texts("user").at(-1) ?? ""];
  return { body: body as Seen["body"], system, question, tools, results: texts("tool"), inputs: [] };
}

const openAiRequest = z.strictObject({
  model: z.string().min(1),
  temperature: z.number().min(0).max(2).optional(),
  tools: functionTools.min(1).max(128).optional(),
  max_tokens: z.int().optional(),
  max_completion_tokens: z.int().optional(),
  stream: z.boolean().optional(),
  tool_choice: z.enum(["auto", "none", "required"]).optional(),
  stream_options: z.strictObject({ include_usage: z.boolean() }).optional(),
  response_format: z
    .strictObject({
      type: z.literal("json_schema"),
      json_schema: z.strictObject({
        name: toolName,
        strict: z.boolean(),
        schema: objectSchema.extend({ additionalProperties: z.literal(false) }),
      }),
    })
    .optional(),
  messages: z
    .array(
      z.discriminatedUnion("role", [
        z.strictObject({ role: z.enum(["system", "user"]), content: z.string() }),
        z.strictObject({ role: z.literal("tool"), content: z.string(), tool_call_id: z.string() }),
        z.looseObject({
          role: z.literal("assistant"),
          content: z.string().nullish(),
          tool_calls: z
            .array(
              z.looseObject({
                id: z.string(),
                signature: z.literal(SIGNATURE),
                function: z.object({ arguments: z.string() }),
              }),
            )
            .min(1)
            .optional(),
        }),
      ]),
    )
    .min(1),
});

const openAi: Dialect = {
  path: /\/chat\/completions$/,
  error: (message) => ({ error: { message, type: "invalid_request_error", param: null, code: null } }),
  read(body) {
    const { messages, tools = [], stream, stream_options, tool_choice } = openAiRequest.parse(body);
    ok(tools.length > 0 || !tool_choice, "tool_choice needs tools");
    ok(stream || !stream_options, "stream_options needs stream");
    let waiting: string[] = [];
    for (const message of [...messages, { role: "user" as const }]) {
      if (message.role === "tool")
        ok(waiting.includes(message.tool_call_id), "a tool message must answer a call");
      else ok(waiting.length === 0, "every tool call must be answered before the next message");
      if (message.role === "tool") waiting = waiting.filter((id) => id !== message.tool_call_id);
      if (message.role === "assistant") waiting = message.tool_calls?.map(({ id }) => id) ?? [];
    }
    return seenIn(
      body,
      messages,
      tools.map((tool) => tool.function.name),
    );
  },
  write({ text, calls }, { body, results }) {
    const tool_calls = calls?.map(({ name, arguments: args }, at) => ({
      id: `call_${results.length}_${at}`,
      type: "function",
      function: { name, arguments: typeof args === "string" ? args : JSON.stringify(args) },
      signature: SIGNATURE,
    }));
    const message = { role: "assistant", content: text ?? null, tool_calls };
    const usage = {
      prompt_tokens: TOKENS.input,
      completion_tokens: TOKENS.output,
      total_tokens: TOKENS.input + TOKENS.output,
    };
    const head = { id: "chatcmpl-1", created: 1, model: body.model };
    const finish_reason = calls ? "tool_calls" : "stop";
    if (!body.stream)
      return { ...head, object: "chat.completion", choices: [{ index: 0, message, finish_reason }], usage };
    const chunks: object[] = [{ choices: [{ index: 0, delta: message, finish_reason }] }];
    if (body.stream_options) chunks.push({ choices: [], usage });
    return `${chunks.map((chunk) => `data: ${JSON.stringify({ ...head, object: "chat.completion.chunk", ...chunk })}\n\n`).join("")}data: [DONE]\n\n`;
  },
};

const block = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("text"), text: z.string().min(1) }),
  z.strictObject({ type: z.literal("thinking"), thinking: z.string(), signature: z.literal(SIGNATURE) }),
  z.strictObject({ type: z.literal("tool_use"), id: z.string(), name: z.string(), input: z.looseObject({}) }),
  z.strictObject({
    type: z.literal("tool_result"),
    tool_use_id: z.string(),
    content: z.string(),
    is_error: z.boolean().optional(),
  }),
]);

const anthropicRequest = z.strictObject({
  model: z.string().min(1),
  max_tokens: z.int().positive(),
  system: z.string().optional(),
  temperature: z.number().min(0).max(1).optional(),
  output_config: z
    .strictObject({ format: z.strictObject({ type: z.literal("json_schema"), schema: objectSchema }) })
    .optional(),
  tools: z
    .array(z.strictObject({ name: toolName, description: z.string(), input_schema: objectSchema }))
    .optional(),
  messages: z
    .array(
      z.strictObject({
        role: z.enum(["user", "assistant"]),
        content: z.union([z.string().min(1), z.array(block).min(1)]),
      }),
    )
    .min(1),
});

const anthropic: Dialect = {
  path: /^\/v1\/messages$/,
  error: (message) => ({ type: "error", error: { type: "invalid_request_error", message } }),
  read(body, headers) {
    ok(headers["anthropic-version"], "anthropic-version is required");
    const { messages, system = "", tools = [] } = anthropicRequest.parse(body);
    let waiting = "";
    const flat = messages.flatMap(({ role, content }): { role: string; content: string }[] => {
      const blocks = typeof content === "string" ? [] : content;
      const answered = blocks.flatMap((part) => (part.type === "tool_result" ? part.tool_use_id : []));
      ok(answered.sort().join() === waiting, "each tool_use needs its tool_result in the next message");
      waiting = blocks
        .flatMap((part) => (part.type === "tool_use" ? part.id : []))
        .sort()
        .join();
      ok(!waiting || blocks[0]?.type === "thinking", "the thinking block must be sent back");
      return typeof content === "string"
        ? [{ role, content }]
        : blocks.flatMap((part) =>
            part.type === "tool_result" ? { role: "tool", content: part.content } : [],
          );
    });
    return seenIn(
      body,
      [{ role: "system", content: system }, ...flat],
      tools.map(({ name }) => name),
    );
  },
  write: ({ text, calls = [] }, { body, results }) => ({
    id: "msg_1",
    type: "message",
    role: "assistant",
    model: body.model,
    content: [
      { type: "thinking", thinking: "Let me see.", signature: SIGNATURE },
      ...(text ? [{ type: "text", text }] : []),
      ...calls.map(({ name, arguments: input }, at) => ({
        type: "tool_use",
        id: `toolu_${results.length}_${at}`,
        name,
        input,
      })),
    ],
    stop_reason: calls.length > 0 ? "tool_use" : "end_turn",
    usage: { input_tokens: TOKENS.input, output_tokens: TOKENS.output },
  }),
};

const ollamaRequest = z.strictObject({
  model: z.string().min(1),
  stream: z.literal(false),
  format: objectSchema.optional(),
  options: z.strictObject({
    num_ctx: z.int(),
    temperature: z.number().optional(),
    num_predict: z.int().optional(),
  }),
  tools: functionTools.optional(),
  messages: z.array(
    z.strictObject({
      role: z.enum(["system", "user", "assistant", "tool"]),
      content: z.string(),
      tool_name: z.string().optional(),
      thinking: z.string().optional(),
      tool_calls: z
        .array(z.object({ function: z.object({ name: z.string(), arguments: z.looseObject({}) }) }))
        .optional(),
    }),
  ),
});

const ollama: Dialect = {
  path: /^\/api\/chat$/,
  error: (error) => ({ error }),
  read(body) {
    const { messages, tools = [] } = ollamaRequest.parse(body);
    ok(
      messages.every(({ tool_calls, thinking }) => !tool_calls || thinking === SIGNATURE),
      "thinking must be sent back",
    );
    return seenIn(
      body,
      messages,
      tools.map((tool) => tool.function.name),
    );
  },
  write: ({ text = "", calls }, { body }) => ({
    model: body.model,
    message: {
      role: "assistant",
      content: text,
      thinking: SIGNATURE,
      tool_calls: calls?.map((call) => ({ function: call })),
    },
    done: true,
    prompt_eval_count: TOKENS.input,
    eval_count: TOKENS.output,
  }),
};

const embeddingRequest = z.strictObject({
  model: z.string().min(1),
  input: z.array(z.string().min(1)).min(1).max(2048),
  encoding_format: z.literal("float").optional(),
});

const readInputs = (body: unknown): Seen => ({
  ...seenIn(body, [], []),
  inputs: embeddingRequest.parse(body).input,
});

export const DIALECTS: Dialect[] = [
  openAi,
  anthropic,
  ollama,
  {
    ...openAi,
    path: /\/embeddings$/,
    read: readInputs,
    // The order of the items is not promised; their index is.
    write: ({ vectors = [] }) => ({
      object: "list",
      data: vectors.map((embedding, index) => ({ object: "embedding", index, embedding })).reverse(),
    }),
  },
  { ...ollama, path: /^\/api\/embed$/, read: readInputs, write: ({ vectors }) => ({ embeddings: vectors }) },
];
