// Thoughts, calls left in the text, a model's own mistakes, and odd streams.
import { describe, expect, test } from "vitest";
import { generateDataset } from "../../index.js";
import { scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { sdkAgent } from "../support/sdk-agents.js";
import { call, modelServer, weighs } from "../support/zoo.js";
import { atFirst, judgeAgainst, ROADS, runAgainst, serverOptions, VERDICT } from "./support.js";

runQueriesInProcess();

const nameIn = ({ question }) => /is (.*)\?/.exec(question)[1];
const calling = (reply) => (request) => (request.results.length > 0 ? weighs(request) : reply(nameIn(request)));
const answering = (reply) => (request) =>
  request.results.length > 0 ? reply(weighs(request).text) : weighs(request);
const unsigned = { rules: { signatures: false } };

const GARBLED = {
  "after a sentence": (name) => ({
    text: `I will look it up.\n{"name": "get_weight", "arguments": {"name": "${name}"}}`,
  }),
  "as XML": (name) => ({
    text: `<tool_call>\n<function=get_weight>\n<parameter=name>\n${name}\n</parameter>\n</function>\n</tool_call>`,
  }),
  "among the thoughts": (name) => ({
    text: "",
    thinking: `Hm. <tool_call>{"name": "get_weight", "arguments": {"name": "${name}"}}</tool_call>`,
  }),
  "encoded twice": (name) => ({ calls: [call("get_weight", JSON.stringify(JSON.stringify({ name })))] }),
  "with a channel on its name": (name) => ({ calls: [call("get_weight<|channel|>commentary", { name })] }),
  "in an error": (name) => ({
    status: 400,
    body: {
      error: {
        message: "Failed to call a function.",
        code: "tool_use_failed",
        failed_generation: `<function=get_weight>{"name": "${name}"}</function>`,
      },
    },
  }),
};

describe.each(Object.entries(ROADS))("through %s", (_, road) => {
  test("a reply that stops inside a thought is no answer", async () => {
    const thinking = (cut) => answering((text) => ({ text: `<think>${text} First let me check whether`, cut }));
    expect((await runAgainst(thinking(false), road)).summary.failed_by_cause).toEqual({ reply_cut: 2 });
    expect((await runAgainst(thinking(true), road)).summary.unscored_by_cause).toEqual({ harness_fault: 2 });
  });

  test.each([
    ["<reasoning>", "</reasoning>"],
    ["[THINK]", "[/THINK]"],
    ["", "</think>"],
  ])("thoughts in %s%s are not part of the answer", async (open, close) => {
    const script = answering((text) => ({ text: `${open}Maybe 12, or is it 99?${close}\n${text}` }));
    const { summary, entries } = await runAgainst(script, road);
    expect([summary.n_correct, entries[0].answer]).toEqual([2, "It weighs 545 kg."]);
  });

  test.each(Object.entries(GARBLED))("a call %s is run and counted, unless repair is off", async (_, reply) => {
    const { summary, evaluation, server } = await runAgainst(calling(reply), { ...road, ...unsigned });
    expect([summary.n_correct, Object.values(evaluation.models.repairs), server.violations]).toEqual([
      2,
      [2],
      [],
    ]);
    const script = (request) => (request.results[0] ? { text: "I give up." } : reply("Moss"));
    const raw = await runAgainst(script, { ...road, ...unsigned, repairCalls: false, maxIterations: 2 });
    expect([raw.summary.n_failed, raw.settings.model_settings.repair_calls]).toEqual([2, false]);
  });

  test("the history is valid after broken arguments, a made-up name, and ids that are missing or repeated", async () => {
    const calls = [
      { ...call("get_weight", '{"name": '), id: "" },
      { ...call("no such.tool!"), id: "a" },
      { ...call("get_animals"), id: "a" },
    ];
    const script = (request) => (request.results.length > 0 ? { text: "No idea." } : { calls });
    const { server, summary } = await runAgainst(script, road);
    expect([server.violations, server.requests[1].results.length, summary.n_failed]).toEqual([[], 3, 2]);
  });

  test('calls that end with "stop" are run', async () => {
    expect(
      (await runAgainst((request) => ({ ...weighs(request), finish: "stop" }), road)).summary.n_correct,
    ).toBe(2);
  });

  test.each([
    { status: 500, message: "error parsing tool call: raw='ls -R', err=invalid character 'l'" },
    { status: 500, message: "XML syntax error on line 110: unexpected EOF" },
    { status: 424, message: "Model produced invalid sequence as part of ToolUse." },
    { status: 500, type: "model_error", message: "The model produced invalid content." },
    { text: "", finish: "function_call_filter: MALFORMED_FUNCTION_CALL", tokens: { output: 0 } },
  ])("a call that the server cannot parse is the model's failure (%#)", async (mistake) => {
    const { summary, stopped, usage } = await runAgainst(() => mistake, { ...road, maxIterations: 2 });
    expect([summary.n_failed, stopped, usage.input_tokens > 0]).toEqual([2, undefined, true]);
  });
});

test("the built-in agent is told of a call that could not be parsed, and may mend it", async () => {
  const mistake = { status: 500, message: "error parsing tool call: raw='ls', err=invalid character" };
  const script = atFirst(mistake, (request) =>
    weighs({ ...request, question: request.body.messages[1].content }),
  );
  const { summary, server } = await runAgainst(script, { provider: "ollama" });
  expect([summary.n_correct, server.requests[1].question]).toEqual([2, expect.stringContaining("malformed")]);
});

test.each(["openai", "anthropic"])(
  "a repaired call goes back as text to a %s server that wants calls signed",
  async (provider) => {
    const script = ({ question }) =>
      question.startsWith("Result of")
        ? { text: `${/[\d.]+/.exec(question)[0]} kg` }
        : { ...GARBLED["after a sentence"](nameIn({ question })), patch: (body) => body.content?.shift() };
    for (const agent of [undefined, sdkAgent("chat")]) {
      const { summary, server } = await runAgainst(script, { provider, agent });
      expect([summary.n_correct, server.violations.length]).toEqual([2, 1]);
    }
  },
);

test.each([
  ({ message }) => [
    {
      message: { role: "assistant", content: null, function_call: message.tool_calls[0].function },
      finish_reason: "function_call",
    },
  ],
  (choice) => [{ message: { role: "assistant", content: "Looking." }, finish_reason: "tool_calls" }, choice],
])("a call in the old field, or in a choice of its own, is run (%#)", async (choicesFor) => {
  const patch = (body) => Object.assign(body, { choices: choicesFor(body.choices[0]) });
  const script = calling((name) => ({ calls: [call("get_weight", { name })], patch }));
  for (const agent of [undefined, sdkAgent("chat")])
    expect((await runAgainst(script, { agent, ...unsigned })).summary.n_correct).toBe(2);
});

test("a call in an unknown form gets a warning", async () => {
  const { notes } = await runAgainst(() => ({ text: "@@get_weight@@{name -> Moss}@@" }));
  expect(notes).toEqual([expect.stringContaining("tool parser")]);
});

test("an answer that quotes its call is an answer", async () => {
  const script = (request) =>
    answering((text) => ({
      text: `${text}\n{"name": "get_weight", "arguments": {"name": "${nameIn(request)}"}}`,
    }))(request);
  expect((await runAgainst(script)).entries.map(({ calls }) => calls.length)).toEqual([1, 1]);
});

test("parallel calls that a stream gives one index stay apart, and usage on every chunk counts once", async () => {
  const chunk = (delta, completion_tokens, finish_reason = null) =>
    `data: ${JSON.stringify({ id: "1", model: "house", choices: [{ index: 0, delta, finish_reason }], usage: { prompt_tokens: 100, completion_tokens } })}\r\n\r\n`;
  const piece = (id, name) => ({
    role: "assistant",
    tool_calls: [
      { index: 0, id, type: "function", function: { name: "get_weight", arguments: JSON.stringify({ name }) } },
    ],
  });
  const body = `: processing\r\n\r\n${chunk(piece("a", "Pip"), 4)}${chunk(piece("b", "Moss"), 8)}${chunk({}, 10, "stop")}data: [DONE]\r\n\r\n`;
  for (const agent of [undefined, sdkAgent("chat", { stream: true })]) {
    const script = atFirst({ body, headers: { "content-type": "text/event-stream" } }, weighs);
    const { entries } = await runAgainst(script, { agent, ...unsigned });
    expect(entries[0].calls.map((made) => made.arguments.name)).toEqual(["Pip", "Moss"]);
    expect(entries[0].usage).toEqual({ input_tokens: 200, output_tokens: 20, model_calls: 2 });
  }
});

test("text in parts is joined, without the parts that are thoughts", async () => {
  const parts = [
    { type: "thinking", thinking: [{ type: "text", text: "99?" }] },
    { type: "text", text: "It weighs " },
    { type: "text", text: "545 kg." },
  ];
  const script = answering(() => ({
    text: "x",
    patch: (body) => Object.assign(body.choices[0].message, { content: parts }),
  }));
  expect((await runAgainst(script)).entries[0].answer).toBe("It weighs 545 kg.");
});

test("Kimi's ids go back as they came, though they repeat", async () => {
  const id = "functions.get_weight:0";
  const { server } = await runAgainst(() => ({ calls: [{ ...call("get_weight", { name: "Moss" }), id }] }), {
    maxIterations: 1,
  });
  expect(server.requests[1].body.messages.at(-1).tool_call_id).toBe(id);
});

test("the judge reads no verdict in a thought", async () => {
  const verdictOf = async (text) => (await judgeAgainst(() => ({ text }))).ask();
  expect(await verdictOf(`<think>${VERDICT.text} But wait,`)).toBe("undecided");
  expect(await verdictOf(`<reasoning>${VERDICT.text}</reasoning> It is wrong.`)).toBe("undecided");
  expect(await verdictOf(`<reasoning>{"verdict": "fail"}?</reasoning>${VERDICT.text}`)).toBe("pass");
});

test("a verdict may quote a thought's mark", async () => {
  const { ask } = await judgeAgainst(() => ({
    text: '{"reason": "It stops after <think>.", "verdict": "fail"}',
  }));
  expect(await ask()).toBe("fail");
});

test("generate takes neither a thought nor a cut reply for a new wording", async () => {
  const reworded = async (script) => {
    const model = serverOptions(await modelServer(script));
    return (
      await generateDataset({ source: "examples/shop", data: scratch(), tasks: 2, capabilities: [2], model })
    ).reworded;
  };
  expect(
    (await reworded(({ question }) => ({ text: `<think>Hm.\nHm.</think>Say: ${question}` }))).kept,
  ).toBeGreaterThan(0);
  expect((await reworded(({ question }) => ({ text: `Say: ${question}`, cut: true }))).kept).toBe(0);
});
