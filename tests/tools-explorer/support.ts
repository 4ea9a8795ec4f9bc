import { join } from "node:path";
import { onTestFinished } from "vitest";
import { Dataset } from "../../formats/vakra/dataset.js";
import { openSuite } from "../../library/open-suite.js";
import { startExplorer } from "../../tools-explorer/explorer.js";
import { suiteSource } from "../../tools-explorer/server/named-suite.js";
import { datasetSource } from "../../tools-explorer/server/vakra/dataset-source.js";
import { withQuery } from "../../tools-explorer/web/address.js";
import { put, readJson, scratch } from "../support/files.js";
import { run, zoo } from "../support/zoo.js";

/** An explorer on a free port, and calls to it that give the status and the parsed body. */
export async function explorer({ suite, data = suite ? undefined : zoo(), runs = scratch() } = {}) {
  const source = suite ? suiteSource(await openSuite(suite)) : datasetSource(new Dataset(data), {});
  const server = await startExplorer(source, { port: 0, runs, data, suite });
  onTestFinished(server.close);
  const ask = async (method, route, query, body) => {
    const response = await fetch(withQuery(`${server.url}/api/${route}`, query), {
      method,
      ...(body && { headers: { "content-type": "application/json" }, body: JSON.stringify(body) }),
    });
    const text = await response.text();
    const isJson = response.headers.get("content-type").includes("json");
    return { status: response.status, text, body: isJson ? JSON.parse(text) : undefined };
  };
  return {
    url: server.url,
    ask,
    get: async (route, query) => (await ask("GET", route, query)).body,
    post: async (route, body) => (await ask("POST", route, {}, body)).body,
  };
}

/** Answers the zoo's weight questions, but looks up the wrong animal for those named. */
export const weigher = (mistaken = []) => ({
  async run(question, { tools, record }) {
    const name = /is (.*)\?/.exec(question)[1];
    const args = { name: mistaken.includes(name) ? "Quill" : name };
    record({ role: "assistant", content: "", calls: [{ id: "1", name: "get_weight", arguments: args }] });
    const { text } = await tools.call("get_weight", args);
    record({ role: "tool", content: text });
    return { content: `It weighs ${JSON.parse(text).weight} kg.` };
  },
});

/** Gives a scored run the usage of a paid model. */
export function charge(folder, cost_usd) {
  const usage = { input_tokens: 50, output_tokens: 10, model_calls: 5, cost_usd };
  put(join(folder, "report/summary.json"), { ...readJson(folder, "report/summary.json"), usage });
}

/** A runs folder with one run of each of these agents. */
export async function runsOf(data, agents, options = {}, runs = scratch()) {
  for (const [name, agent] of Object.entries(agents))
    await run({ data, agent, output: join(runs, name), ...options });
  return runs;
}
