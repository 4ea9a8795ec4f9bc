// The four routes of VAKRA's tools explorer, for scripts that were written against it, and the scoring of bare calls.
import type { FastifyInstance } from "fastify";
import * as z from "zod";
import {
  ALL_CAPABILITIES,
  CAPABILITIES,
  type Capability,
  parseCapability,
} from "../../../formats/vakra/capabilities.js";
import type { Dataset } from "../../../formats/vakra/dataset.js";
import { tryParseJson } from "../../../util/json.js";
import type { SessionTools } from "../explored-suite.js";
import { answerField, capabilityField, read } from "../requests.js";
import { MAX_STEPS } from "../workbench.js";
import type { Benches } from "../workbenches.js";
import type { ExploredCapability } from "./explored-capability.js";

const domainShape = { capability_id: capabilityField, domain: z.string() };
const attemptShape = {
  capability: capabilityField,
  domain: z.string(),
  uuid: z.string(),
  answer: answerField,
  calls: z.array(z.object({ name: z.string(), arguments: z.record(z.string(), z.unknown()) })).max(MAX_STEPS),
};

export function addVakraRoutes(
  app: FastifyInstance,
  dataset: Dataset,
  explored: (capability: Capability) => ExploredCapability,
  benches: Benches,
): void {
  // VAKRA connects anew for each call, which loses the handles. Here all callers of a domain share one session.
  const toolsOf = async (capability: Capability, domain: string): Promise<SessionTools> =>
    (await benches.open(`${capability}/${domain}`, explored(capability), domain)).tools;

  app.get("/api/capabilities", () =>
    ALL_CAPABILITIES.map((id) => ({
      id,
      container_name: CAPABILITIES[id].folder,
      description: CAPABILITIES[id].title,
    })),
  );

  app.get("/api/domains", ({ query }) => {
    const { capability_id } = read(query, { capability_id: z.string().default("0") });
    const capabilities = capability_id === "0" ? ALL_CAPABILITIES : [parseCapability(capability_id)];
    const withTasks = capabilities.flatMap((capability) => dataset.taskDomains(capability));
    const withTools = capabilities.flatMap((capability) => dataset.toolDomains(capability));
    return [...new Set(withTasks.length > 0 ? withTasks : withTools)].sort();
  });

  app.get("/api/tools", async ({ query }) => {
    const { capability_id, domain } = read(query, domainShape);
    return (await toolsOf(capability_id, domain)).list();
  });

  app.post("/api/invoke", async ({ body }) => {
    const { capability_id, domain, tool, args } = read(body, {
      ...domainShape,
      tool: z.string(),
      args: z.record(z.string(), z.unknown()).default({}),
    });
    const { text, isError } = await (await toolsOf(capability_id, domain)).call(tool, args);
    const data = tryParseJson(text);
    return { content: [data === undefined ? { type: "text", data: text } : { type: "json", data }], isError };
  });

  app.post("/api/score", ({ body }) => {
    const { capability, answer, calls, ...task } = read(body, attemptShape);
    return explored(capability).score(task, answer, calls);
  });
}
