import type * as z from "zod";
import { dialogueOf } from "../benchmark/attempt.js";
import type { Outcome } from "../formats/journal.js";
import { hasStatedFields, type StatedFields, withStatedAnswer } from "../formats/stated-answer.js";
import { messageOf } from "../util/errors.js";
import { parseJson } from "../util/json.js";
import { type Challenge, statementOf, summaryOf } from "./challenges.js";
import { ApiError, type ChallengeReply, ENTRY_ROOT, type InstanceReply, type ROUTES } from "./contract.js";
import type { Host } from "./host.js";
import type { Instance } from "./instance-store.js";

/** A request that has passed its key, scope and shape checks. */
export interface Call<Query = unknown, Body = unknown> {
  host: Host;
  owner: string;
  /** The server's address as the caller knows it. */
  baseUrl: string;
  id: string;
  query: Query;
  body: Body;
}

type Routes = typeof ROUTES;
type Part<Route, Name extends string> = Route extends Record<Name, infer Schema> ? z.output<Schema> : unknown;
type Handlers = {
  [Name in keyof Routes]: (
    call: Call<Part<Routes[Name], "query">, Part<Routes[Name], "body">>,
  ) => Part<Routes[Name], "reply"> | Promise<Part<Routes[Name], "reply">>;
};

const STATUSES: Partial<Record<Outcome, InstanceReply["status"]>> = {
  time_limit: "expired",
  harness_fault: "failed",
};

function tally(names: string[]): [string, number][] {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts];
}

function challengeReply({ host, owner }: Call, challenge: Challenge): ChallengeReply {
  return { ...summaryOf(challenge), solved_agents: host.store.solvers(owner, challenge.id) };
}

function instanceReply({ baseUrl }: Call, instance: Instance): InstanceReply {
  const { outcome, stopped_ms, initial_data } = instance;
  const timeOf = (milliseconds: number): string => new Date(milliseconds).toISOString();
  const url = `${baseUrl}${ENTRY_ROOT}/${instance.secret}`;
  return {
    instance_id: instance.id,
    challenge_id: instance.challenge_id,
    status: outcome === null ? "running" : (STATUSES[outcome] ?? "stopped"),
    created_at: timeOf(instance.started_ms),
    started_at: timeOf(instance.started_ms),
    stopped_at: stopped_ms === null ? null : timeOf(stopped_ms),
    expires_at: timeOf(instance.expires_ms),
    entry: { kind: "public_url", value: url, url },
    initial_data: initial_data === null ? undefined : parseJson(initial_data),
  };
}

export const HANDLERS: Handlers = {
  listCategories: ({ host }) => ({
    items: tally(host.challenges.all.map(({ category }) => category)).map(([category, count]) => ({
      category,
      count,
    })),
  }),

  listTags: ({ host, query }) => ({
    items: tally(host.challenges.matching(query).flatMap(({ tags }) => tags)).map(([tag, count]) => ({
      tag,
      count,
    })),
  }),

  listChallenges(call) {
    const matching = call.host.challenges.matching(call.query);
    const items = matching.slice(0, call.query.limit).map((challenge) => challengeReply(call, challenge));
    return { items, next_cursor: (matching.length > items.length && items.at(-1)?.challenge_id) || null };
  },

  getChallenge(call) {
    const challenge = call.host.challenges.require(call.id);
    return {
      ...challengeReply(call, challenge),
      statement: statementOf(challenge.task),
      attachments: [],
      messages: dialogueOf(challenge.task),
      additional_instructions: challenge.task.additionalInstructions,
    };
  },

  async createInstance(call) {
    const { host, owner, id, body } = call;
    return instanceReply(call, await host.instances.create(owner, host.challenges.require(id), body.agent));
  },

  async listInstances(call) {
    await call.host.instances.expire();
    return call.host.store
      .ofOwner(call.owner)
      .map((instance) => instanceReply(call, { ...instance, initial_data: null }));
  },

  async getInstance(call) {
    const instance = await call.host.instances.require(call.owner, call.id);
    return { ...instanceReply(call, instance), latest_submission: await call.host.submissions.of(instance) };
  },

  async stopInstance(call) {
    const { instances } = call.host;
    const instance = await instances.require(call.owner, call.id);
    const error = "The instance was stopped with no submission.";
    return instanceReply(call, await instances.end(instance, { outcome: "agent_error", error }));
  },

  submit: async ({ host, owner, id, body }) =>
    host.submissions.submit(await host.instances.require(owner, id), answerIn(body)),
};

function answerIn({ answer, ...stated }: StatedFields & { answer?: string | null }): string {
  if (typeof answer !== "string" && !hasStatedFields(stated))
    throw new ApiError(400, "The body has no answer. Give `value`, `declined: true`, or prose as `answer`.");
  try {
    return withStatedAnswer(answer ?? "", stated);
  } catch (error) {
    throw new ApiError(400, messageOf(error));
  }
}
