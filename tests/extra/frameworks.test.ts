// The recipes, on the real frameworks. `.ci/install-frameworks DIR` installs them, and FRAMEWORKS names that folder.
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openDataset } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { journalTasks, put, scratch } from "../support/files.js";
import { rightModel } from "../support/right-model.js";
import { modelServer } from "../support/zoo.js";

const KEY = "sk-real-0123456789";
const TELEMETRY_OFF = { OTEL_SDK_DISABLED: "true", LANGSMITH_TRACING: "false", DO_NOT_TRACK: "1" };

/** A class in the shape that VAKRA's runner builds and calls. */
const VAKRA_CLASS = `
from types import SimpleNamespace

class Agent:
    def __init__(self, llm, tools, max_iterations=10):
        self.llm, self.tools = llm.bind_tools(tools), {tool.name: tool for tool in tools}

    async def run(self, input):
        history = [("user", input)]
        while (reply := await self.llm.ainvoke(history)).tool_calls:
            history += [reply] + [await self.tools[call["name"]].ainvoke(call) for call in reply.tool_calls]
        return SimpleNamespace(content=reply.content)
`;

function commandFor(recipe) {
  const installed = process.env.FRAMEWORKS;
  if (!installed) throw new Error("Run .ci/install-frameworks DIR, and set FRAMEWORKS to that folder.");
  const folder = scratch();
  if (recipe === "vercel-ai") {
    cpSync("examples/frameworks/vercel-ai.mjs", join(folder, "agent.mjs"));
    symlinkSync(join(installed, "node_modules"), join(folder, "node_modules"));
    return `"${process.execPath}" "${folder}/agent.mjs"`;
  }
  const target = recipe === "vakra_adapter" ? ` "${put(join(folder, "mine.py"), VAKRA_CLASS)}:Agent"` : "";
  return `"${installed}/${recipe}/bin/python" "${process.cwd()}/examples/frameworks/${recipe}.py"${target}`;
}

// Each recipe meets a provider that speaks its API, and one that does not.
test.each(
  [
    ["openai_agents", "responses"],
    ["langgraph_agent", "chat"],
    ["pydantic_ai_agent", "responses"],
    ["anthropic_agent", "messages"],
    ["vercel-ai", "responses"],
    ["vakra_adapter", "chat"],
  ].flatMap(([recipe, spoken]) => ["openai", "anthropic"].map((provider) => [recipe, provider, spoken])),
)(
  "%s passes capabilities 1 and 2 on %s, metered, with a transcript, and replays with no key",
  async (recipe, provider, spoken) => {
    const dataset = await openDataset({ data: "starter" });
    const right = rightModel(dataset, 1, 2);
    const server = await modelServer((request) => ({ text: "I will look.", ...right(request) }), { key: KEY });
    const agent = ["--agent-cmd", commandFor(recipe), "--json"];
    const tasks = ["--capability=1,2", "--domain=hockey", "--max-samples-per-domain=1", "--parallel"];
    const baseUrl = provider === "openai" ? `${server.url}/v1` : server.url;
    const output = scratch();
    const env = { ...TELEMETRY_OFF, OPENAI_API_KEY: KEY, ANTHROPIC_API_KEY: KEY };
    const first = await toolgauge(
      [
        "run",
        ...tasks,
        ...agent, // A reasoning model, as the stand-in acts like one.
        "--model",
        provider === "openai" ? "gpt-5" : "claude-sonnet-5-5",
        "--provider",
        provider,
        "--base-url",
        baseUrl,
        "--output",
        output,
      ],
      { env },
    );
    const { runs } = JSON.parse(first.stdout);
    expect([runs.map(({ summary }) => summary.n_correct), server.violations], first.stderr).toEqual([
      [1, 1],
      [],
    ]);
    for (const { folder, usage } of runs) {
      const [{ messages, exchanges, calls, query, answer }] = journalTasks(folder);
      const steps = calls.length + 1;
      expect(usage).toMatchObject({
        model_calls: steps,
        input_tokens: 100 * steps,
        cost_usd: expect.any(Number),
      });
      expect(exchanges.map(({ request }) => request.api)).toEqual(Array(steps).fill(spoken));
      const said = messages.filter(({ role }) => role !== "system" && role !== "log");
      expect(said.map(({ role }) => role)).toEqual([
        "user",
        ...calls.flatMap(() => ["assistant", "tool"]),
        "assistant",
      ]);
      expect([said[0].content, said.at(-1).content]).toEqual([query, answer]);
    }
    await server.close();
    const again = await toolgauge(["run", "--replay", output, "--parallel", ...agent], { env: TELEMETRY_OFF });
    const hashes = ({ stdout }) => JSON.parse(stdout).runs.map(({ content_sha256 }) => content_sha256);
    expect(hashes(again), again.stderr).toEqual(hashes(first));
  },
);

test.each(["openai_agents", "langgraph_agent", "pydantic_ai_agent", "anthropic_agent", "vakra_adapter"])(
  "%s stays up for tasks of several domains, each metered by itself",
  async (recipe) => {
    const server = await modelServer(rightModel(await openDataset({ data: "starter" }), 2), { key: KEY });
    const agent = ["--agent-cmd", `echo started >&2; ${commandFor(recipe)}`, "--agent-stays-up"];
    const tasks = ["--capability=2", "--max-samples-per-domain=1", "--concurrency=1"];
    const model = ["--provider=openai", "--model=gpt-5", `--base-url=${server.url}/v1`];
    const output = scratch();
    const env = { ...TELEMETRY_OFF, OPENAI_API_KEY: KEY };
    const { stdout, stderr } = await toolgauge(["run", ...tasks, ...agent, ...model, "--output", output], {
      env,
    });
    expect(stdout, stderr).toContain("(4 of 4)");
    const seen = journalTasks(output).map(({ usage, messages }) => [
      usage.model_calls,
      messages.some(({ role, content }) => role === "log" && content.startsWith("started")),
    ]);
    expect(seen).toEqual([[2, true], ...Array(3).fill([2, false])]);
  },
);
