import type { FastifyInstance } from "fastify";
import * as z from "zod";
import type { TaskReport } from "../../formats/report.js";
import { aboutSuite } from "../../formats/suite-key.js";
import { answerText } from "../../formats/task.js";
import type { Page, Question, TaskListing } from "../api.js";
import { pageOf } from "../paging.js";
import { matcher } from "../search.js";
import { type ExploredSuite, findSuite, findTask } from "./explored-suite.js";
import { shown } from "./journal-views.js";
import { pageField, read, searchField, suiteShape } from "./requests.js";

const domainShape = { ...suiteShape, domain: z.string() };
const taskShape = { ...domainShape, uuid: z.string() };

/** Of these routes, only `/api/gold` reads gold. */
export function addTaskRoutes(app: FastifyInstance, suites: ExploredSuite[]): void {
  app.get("/api/tasks", ({ query }): Page<TaskListing> => {
    const { domain, q, page, ...key } = read(query, { ...domainShape, q: searchField, page: pageField });
    const all = findSuite(suites, key).tasks(domain);
    const hasWords = matcher(q);
    const found = [...all.keys()].filter(
      (uuid) => !q || hasWords(`${uuid} ${all.get(uuid)?.query}`.toLowerCase()),
    );
    const uuids = pageOf(found, page);
    const items = uuids.items
      .flatMap((uuid) => all.get(uuid) ?? [])
      .map(({ uuid, query: question, history, additionalInstructions }) => ({
        uuid,
        question: shown(question),
        turns: history.length + 1,
        hasPolicy: aboutSuite(key).hasPolicies && additionalInstructions !== "",
      }));
    return { ...uuids, items };
  });

  app.get("/api/task", ({ query }): Question => {
    const { domain, uuid, ...key } = read(query, taskShape);
    const task = findTask(findSuite(suites, key), domain, uuid);
    return {
      question: task.query,
      instructions: task.additionalInstructions,
      history: task.history.map((turn) => ({ query: turn.query, answer: shown(answerText(turn.answer)) })),
    };
  });

  app.get("/api/gold", ({ query }): Promise<TaskReport["gold"]> => {
    const { domain, uuid, ...key } = read(query, taskShape);
    const suite = findSuite(suites, key);
    return suite.gold(findTask(suite, domain, uuid));
  });
}
