import { randomUUID } from "node:crypto";
import type { FastifyInstance } from "fastify";
import * as z from "zod";
import { GET_DATA } from "../../environment/tool-set.js";
import { InputError, isInputError } from "../../util/errors.js";
import { isRecord } from "../../util/json.js";
import { parseJsonDocument } from "../../util/json-file.js";
import type { ResultPage, Workbench } from "../api.js";
import { capabilityField, download, pageField, read } from "./requests.js";
import type { Benches } from "./workbenches.js";

const resultShape = { session: z.string(), step: z.coerce.number().int() };

export function addSessionRoutes(app: FastifyInstance, benches: Benches): void {
  const stateOf = async (id: string): Promise<Workbench> => {
    const bench = benches.get(id);
    return { id, tools: await benches.tools(bench), steps: bench.steps };
  };

  app.post("/api/session", async ({ body }): Promise<Workbench> => {
    const { capability, domain, uuid } = read(body, {
      capability: capabilityField,
      domain: z.string(),
      uuid: z.string().optional(),
    });
    const id = randomUUID();
    await benches.open(id, capability, domain);
    // Tools can be listed without their database. Its absence is reported when one is called.
    if (capability === 1)
      await benches.step(id, GET_DATA, uuid ? { tool_universe_id: uuid } : {}).catch((error) => {
        if (!isInputError(error)) throw error;
      });
    return stateOf(id);
  });

  // The arguments come as the text that was typed, since a browser would round a large integer.
  app.post("/api/session/call", async ({ body }): Promise<Workbench> => {
    const { session, tool, args } = read(body, { session: z.string(), tool: z.string(), args: z.string() });
    const parsed = parseJsonDocument(args, "The text of the arguments");
    if (!isRecord(parsed)) throw new InputError("The arguments are not a JSON object.", "Put them in { and }.");
    await benches.step(session, tool, parsed);
    return stateOf(session);
  });

  app.get("/api/session/result", ({ query }): ResultPage => {
    const { session, step, as, page } = read(query, {
      ...resultShape,
      as: z.enum(["table", "text"]).optional(),
      page: pageField,
    });
    return benches.result(session, step).page(as === "text", page);
  });

  app.get("/api/session/result.txt", ({ query }, reply) => {
    const { session, step } = read(query, resultShape);
    return download(reply, "result.txt", benches.result(session, step).text);
  });
}
