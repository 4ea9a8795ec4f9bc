import { expect } from "vitest";
import { writeJudgePrompts } from "../../formats/vakra/judge-prompts.js";
import { verify } from "../../index.js";
import { modelServer, run, zoo } from "../support/zoo.js";

export const PROMPTS = {
  correctness: "Same? {{json}} {question}|{answer}|{prediction}",
  groundedness: "Backed? {doc}|{response}",
};

export const agreeing = ({ question }) => ({ text: question.startsWith("Same") ? '{"score": 1}' : "yes" });

/** A run under VAKRA's scoring, with the questions that its judge was asked. */
export async function scoredAsVakra({ tasks = undefined, script = agreeing, capability = 2, ...options }) {
  const [data, server] = [options.data ?? zoo({ tasks, capability }), await modelServer(script)];
  writeJudgePrompts(data, PROMPTS);
  const judge = { provider: "openai", baseUrl: server.url, maxRetries: 0 };
  const result = await run({ data, capability, scoring: "vakra", judge, ...options });
  // Every case is also one that verify must score alike, from the kept verdicts.
  expect(await verify(result.folder)).toMatchObject([{ problem: undefined }]);
  return { ...result, data, judge, asked: server.requests.map(({ question }) => question) };
}
