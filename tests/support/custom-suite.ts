// Drives a suite file through the Suite's own methods, as the engine does.
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { withStatedAnswer } from "../../formats/stated-answer.js";
import { openCustomSuite } from "../../suites/custom/custom-suite.js";
import { put, scratch } from "./files.js";

export const CONTEXT = { seed: 0, toolTimeoutSeconds: 20 };

/** A suite that is closed when the test ends. */
export function suiteAt(path) {
  const suite = openCustomSuite(path);
  onTestFinished(() => suite.close());
  return suite;
}

/** `content` is the file's text, or a value to write as JSON. */
export function suiteOf(content, folder = scratch()) {
  const name = typeof content === "string" ? "suite.yaml" : "suite.json";
  return suiteAt(put(join(folder, name), content));
}

export const taskOf = (suite, id) => suite.tasks(suite.id).get(id);

/** One attempt, and its score from what a journal would keep of it. */
export async function attempt(suite, id, agent, scoring = {}) {
  const task = taskOf(suite, id);
  const episode = await suite.open(task, CONTEXT);
  const calls = [];
  const call = async (name, args = {}) => {
    const result = await episode.call(name, args);
    calls.push({ name, arguments: args, result: { text: result.text, is_error: result.isError } });
    return result;
  };
  try {
    const { additionalInstructions } = task;
    const response = await agent.run(task.query, {
      task,
      additionalInstructions,
      tools: { list: episode.list, call },
    });
    const answer = withStatedAnswer(response.content, response);
    const state = await episode.snapshot?.();
    const entry = JSON.parse(JSON.stringify({ outcome: "answered", answer, calls, state }));
    return { entry, ...(await suite.score(task, entry, scoring)) };
  } finally {
    episode.release();
  }
}

/** An agent that makes these calls, each a name or a name with its arguments. */
export const calling = (...calls) => ({
  async run(_input, { tools }) {
    for (const call of calls) await tools.call(...[call].flat());
    return { content: "Done." };
  },
});
