// The Vercel AI SDK, which speaks the Responses API (npm install ai@6 @ai-sdk/mcp@1 @ai-sdk/openai@3).
// Version 6 is the newest that supports Node 20. Its telemetry is off unless your code turns it on.
//
// benchmark-runner --capability 2 --provider openai --agent-cmd "node examples/frameworks/vercel-ai.mjs"
import { json } from "node:stream/consumers";
import { createMCPClient } from "@ai-sdk/mcp";
import { openai } from "@ai-sdk/openai";
import { generateText, stepCountIs } from "ai";

globalThis.AI_SDK_LOG_WARNINGS = console.error; // By default a notice goes to stdout, into the answer.
const task = await json(process.stdin);
let system = `Answer from the tools. End with a line 'Final answer: <only the value, as JSON>'. ${task.additional_instructions}`;
if (task.initial_data)
  system += ` Pass the handle of this starting table as data_label: ${JSON.stringify(task.initial_data)}`;

const server = await createMCPClient({ transport: { type: "http", url: process.env.TOOLGAUGE_MCP_URL } });
const { text, toolCalls } = await generateText({
  model: openai(process.env.TOOLGAUGE_MODEL),
  system,
  messages: task.messages,
  tools: await server.tools(),
  stopWhen: stepCountIs(task.max_iterations + 1),
}).finally(() => server.close());
if (toolCalls.length === 0) console.log(text);
else {
  console.error("No answer within max_iterations.");
  process.exitCode = 1;
}
