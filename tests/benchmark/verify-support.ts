import { cpSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { verify } from "../../index.js";
import { scratch } from "../support/files.js";
import { modelServer, run, zoo } from "../support/zoo.js";
import { weigher } from "../tools-explorer/support.js";

export const filesOf = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile() && !name.endsWith(".lock"))
    .sort();

export function copyOf(folder) {
  const copy = scratch();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

export const problemsIn = async (folder) => (await verify(folder)).flatMap(({ problem }) => problem ?? []);

/** A run of two repeats with a pass, a failure, a crash, and an answer that only its model judge can decide. */
export async function judgedRun() {
  const server = await modelServer(() => ({ text: '{"reason": "It fits.", "verdict": "pass"}' }));
  const judge = { provider: "openai", model: "house", baseUrl: `${server.url}/v1` };
  const agent = {
    async run(question, context) {
      if (context.task.uuid === "t2") throw new Error("boom");
      const { content } = await weigher(["Tulip"]).run(question, context);
      return {
        content: context.task.uuid === "t3" ? `${content} Basil was a gift from the King of Sweden.` : content,
      };
    },
  };
  return { ...(await run({ data: zoo(), agent, judge, repeats: 2 })), judge, server };
}
