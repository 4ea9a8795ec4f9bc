import { randomUUID } from "node:crypto";
import type { FastifyInstance } from "fastify";
import * as z from "zod";
import { GET_DATA } from "../../environment/tool-set.js";
import type { TaskReport } from "../../formats/report.js";
import { aboutSuite } from "../../formats/suite-key.js";
import { InputError, isInputError } from "../../util/errors.js";
import { isRecord } from "../../util/json.js";
import { parseJsonDocument } from "../../util/json-file.js";
import type { ResultPage, Workbench } from "../api.js";
import { type ExploredSuite, findSuite } from "./explored-suite.js";
import { answerField, download, pageField, read, suiteShape } from "./requests.js";
import type { Benches } from "./workbenches.js";

const resultShape = { session: z.string(), step: z.coerce.number().int() };

export function addSessionRoutes(app: FastifyInstance, suites: ExploredSuite[], benches: Benches): void {
  const stateOf = async (id: string): Promise<Workbench> => {
    const bench = benches.get(id);
    return { id, tools: await bench.list(), steps: bench.steps };
  };

  app.post("/api/session", async ({ body }): Promise<Workbench> => {
    const { domain, uuid, ...key } = read(body, {
      ...suiteShape,
      domain: z.string(),
      uuid: z.string().optional(),
    });
    const id = randomUUID();
    const suite = findSuite(suites, key);
    await benches.open(id, suite, domain, uuid);
    // Tools can be listed without their database. Its absence is reported when one is called.
    if (aboutSuite(suite.key).startsWithTable)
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

  app.post("/api/session/score", ({ body }): Promise<TaskReport> => {
    const { session, answer } = read(body, { session: z.string(), answer: answerField });
    return benches.get(session).score(answer);
  });

  app.post("/api/session/close", async ({ body }): Promise<object> => {
    await benches.close(read(body, { session: z.string() }).session);
    return {};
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
