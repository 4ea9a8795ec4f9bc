import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openDataset } from "../../library/open-dataset.js";
import { type ModelServer, startModelServer } from "../../tests/support/model-server.js";
import { costOf, type Figure, ms, TOOLGAUGE } from "./measure.js";

const MODEL_MS = 200;
const CONCURRENCY = 32;

export interface SlowModel extends ModelServer {
  tasks: number;
  /** From the first request to the last reply. */
  busyMs(): number;
}

/** A stand-in model for the starter's capability 2. Each task takes two replies and one real tool call. */
export async function slowModel(delayMs: number): Promise<SlowModel> {
  const dataset = await openDataset({ data: "starter" });
  const gold = dataset.taskDomains(2).flatMap((domain) => [...(dataset.gold(2, domain)?.values() ?? [])]);
  const calls = new Map(gold.map(({ query, calls }) => [query, calls]));
  const server = await startModelServer(
    ({ question, results }) => (results[0] ? { text: results[0] } : { calls: calls.get(question) }),
    { delayMs },
  );
  const busyMs = (): number => (server.requests.at(-1)?.at ?? 0) + delayMs - (server.requests[0]?.at ?? 0);
  return { ...server, tasks: gold.length, busyMs };
}

/** The loop that a user would write, with no client library. It asks the server at `url`, or else the gateway. */
const agentSource = (url?: string): string => `export default {
  async run(question, { tools, gateway, model }) {
    const menu = (await tools.list()).map(({ name, description, inputSchema }) => ({
      type: "function",
      function: { name, description, parameters: inputSchema },
    }));
    const messages = [{ role: "user", content: question }];
    for (;;) {
      const response = await fetch((${JSON.stringify(url)} ?? gateway.url) + "/chat/completions", {
        method: "POST",
        headers: { authorization: "Bearer " + gateway.key, "content-type": "application/json" },
        body: JSON.stringify({ model, messages, tools: menu }),
      });
      const { message } = (await response.json()).choices[0];
      if (!message.tool_calls) return { content: message.content };
      messages.push(message);
      for (const { id, function: call } of message.tool_calls) {
        const { text } = await tools.call(call.name, JSON.parse(call.arguments));
        messages.push({ role: "tool", tool_call_id: id, content: text });
      }
    }
  },
};`;

export async function benchThroughput(scratch: string): Promise<Figure[]> {
  return [{ ...(await throughputOf("throughput", scratch)), atLeast: 90 }];
}

export async function benchAgentFile(scratch: string): Promise<Figure[]> {
  const withAgent = (source: string): string[] => {
    writeFileSync(join(scratch, "agent.mjs"), source);
    return [`--agent=${join(scratch, "agent.mjs")}`];
  };
  const direct = await throughputOf("an agent file's throughput", join(scratch, "direct"), (url) =>
    withAgent(agentSource(url)),
  );
  const metered = await throughputOf("the same through the gateway", join(scratch, "metered"), () =>
    withAgent(agentSource()),
  );
  return [{ ...direct, atLeast: 90 }, metered];
}

async function throughputOf(
  name: string,
  output: string,
  agentFor?: (url: string) => string[],
): Promise<Figure> {
  const server = await slowModel(MODEL_MS);
  const flags = [
    "--capability=2",
    "--data=starter",
    `--concurrency=${CONCURRENCY}`,
    "--no-evaluate",
    `--output=${output}`,
  ];
  const model = ["--provider=openai", `--base-url=${server.url}/v1`];
  await costOf([TOOLGAUGE, "run", ...flags, ...model, ...(agentFor?.(`${server.url}/v1`) ?? [])]).finally(
    server.close,
  );
  if (server.requests.length !== 2 * server.tasks)
    throw new Error(`${server.tasks} tasks made ${server.requests.length} requests, and not two each.`);
  const taken = server.busyMs();
  const ideal = Math.ceil(server.tasks / CONCURRENCY) * 2 * MODEL_MS;
  return {
    name: `${name} at concurrency ${CONCURRENCY}, of the ideal`,
    value: (100 * ideal) / taken,
    unit: "%",
    detail: `${server.tasks} tasks in ${ms(taken)} from first request to last reply, against ${ms(ideal)}`,
  };
}

export async function benchStarter(scratch: string): Promise<Figure[]> {
  const flags = [
    "--capability=1,2,3,4",
    "--data=starter",
    "--agent=oracle",
    "--fail-under=1",
    `--output=${join(scratch, "run")}`,
  ];
  const cost = await costOf([TOOLGAUGE, "run", ...flags], { TOOLGAUGE_CACHE: join(scratch, "cache") });
  const detail = `built, run and scored in ${ms(cost.ms)}, query processes included`;
  return [
    {
      name: "peak memory of the whole starter with the oracle",
      value: cost.megabytes,
      unit: " MB",
      atMost: 400,
      detail,
    },
  ];
}
