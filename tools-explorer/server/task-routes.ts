import type { FastifyInstance } from "fastify";
import * as z from "zod";
import type { TaskReport } from "../../formats/report.js";
import { answerText } from "../../formats/task.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import { Replayer } from "../../suites/vakra/scoring/replay.js";
import { scoreTask, unscored } from "../../suites/vakra/scoring/score-task.js";
import { toTaskReport } from "../../suites/vakra/scoring/task-report.js";
import { topicOf } from "../../suites/vakra/scoring/topics.js";
import type { Connector } from "../../suites/vakra/tools/connector.js";
import { DomainSessions } from "../../suites/vakra/tools/sessions.js";
import { isHarnessFault, isInputError } from "../../util/errors.js";
import type { Page, Question, TaskListing } from "../api.js";
import { pageOf } from "../paging.js";
import { matcher } from "../search.js";
import type { DatasetTasks } from "./dataset-tasks.js";
import { shown } from "./journal-views.js";
import { capabilityField, pageField, read, searchField } from "./requests.js";
import { MOST_STEPS } from "./workbench.js";

const domainShape = { capability: capabilityField, domain: z.string() };
const taskShape = { ...domainShape, uuid: z.string() };
const attemptShape = {
  ...taskShape,
  answer: z.string().max(20_000),
  calls: z.array(z.object({ name: z.string(), arguments: z.record(z.string(), z.unknown()) })).max(MOST_STEPS),
};

/** Of these routes, only `/api/gold` and `/api/score` read gold. */
export function addTaskRoutes(app: FastifyInstance, tasks: DatasetTasks, connector: Connector): void {
  async function replaying<T>(
    { capability, domain, uuid }: { capability: Capability; domain: string; uuid: string },
    work: (replayer: Replayer) => Promise<T>,
  ): Promise<T> {
    await connector.checkReady(capability, domain);
    const sessions = new DomainSessions(connector, capability, domain);
    return work(new Replayer(sessions, uuid)).finally(() => sessions.close());
  }

  app.get("/api/tasks", ({ query }): Page<TaskListing> => {
    const { capability, domain, q, page } = read(query, { ...domainShape, q: searchField, page: pageField });
    const [all, hasWords] = [tasks.all(capability, domain), matcher(q)];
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
        hasPolicy: additionalInstructions !== "",
      }));
    return { ...uuids, items };
  });

  app.get("/api/task", ({ query }): Question => {
    const { capability, domain, uuid } = read(query, taskShape);
    const task = tasks.task(capability, domain, uuid);
    return {
      question: task.query,
      instructions: task.additionalInstructions,
      history: task.history.map((turn) => ({ query: turn.query, answer: shown(answerText(turn.answer)) })),
    };
  });

  app.get("/api/gold", async ({ query }): Promise<TaskReport["gold"]> => {
    const id = read(query, taskShape);
    const gold = tasks.gold(id.capability, id.domain, id.uuid);
    // Without the database, the gold calls are still worth showing.
    const goldReplay = await replaying(id, (replayer) => replayer.gold(gold)).catch((error) => {
      if (isInputError(error) || isHarnessFault(error)) return undefined;
      throw error;
    });
    return toTaskReport(gold, { ...unscored("not_run", ""), goldReplay }, id).gold;
  });

  app.post("/api/score", async ({ body }): Promise<TaskReport> => {
    const { answer, calls, ...id } = read(body, attemptShape);
    const { capability, domain, uuid } = id;
    const gold = tasks.gold(capability, domain, uuid);
    const turns = [{ turnId: gold.turnId, answer, calls }];
    const topic = topicOf(tasks.dataset, domain);
    const score = await replaying(id, (replayer) =>
      scoreTask(gold, { uuid, outcome: "answered", error: "", turns }, { replayer, topic }),
    );
    return toTaskReport(gold, score, { domain, outcome: "answered" });
  });
}
