import fc from "fast-check";
import { expect, test } from "vitest";
import { verify } from "../../index.js";
import { runAgainst } from "../models/support.js";
import { failing } from "../support/failing-server.js";
import { journalTasks } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { sdkAgent } from "../support/sdk-agents.js";
import { weighs, zoo } from "../support/zoo.js";

runQueriesInProcess();

const SERVERS = [{ api: "chat" }, { api: "responses" }, { provider: "anthropic" }, { provider: "ollama" }];
const AGENTS = [undefined, "chat", "responses", "messages"];

test.each(SERVERS)(
  "behind a failing server (%j), a right model fails no task, and resumes to 100%",
  async (server) => {
    const data = zoo();
    let resumes = 0;
    const holds = async (seed, spoken, stream, maxRetries) => {
      const script = failing(weighs, { seed, passing: 0.3, lasting: 0.08 });
      const agent = spoken && sdkAgent(spoken, { stream });
      const first = await runAgainst(script, { ...server, data, agent, maxRetries, concurrency: 5 });
      let { summary } = first;
      for (let round = 0; summary.n_correct < 5 && round < 40; round++, resumes++) {
        expect(summary.n_failed).toBe(0);
        ({ summary } = await first.resume());
      }
      expect([summary.n_correct, first.server.violations]).toEqual([5, []]);
      const outcomes = journalTasks(first.folder).map(({ outcome }) => outcome);
      expect(outcomes.filter((outcome) => !["answered", "harness_fault", "refused"].includes(outcome))).toEqual(
        [],
      );
      expect(await verify(first.folder)).toMatchObject([{ problem: undefined }]);
    };
    const property = fc.asyncProperty(fc.nat(), fc.constantFrom(...AGENTS), fc.boolean(), fc.nat(2), holds);
    await fc.assert(property, { seed: 7, numRuns: 8, endOnFailure: true });
    expect(resumes).toBeGreaterThan(0);
  },
);
