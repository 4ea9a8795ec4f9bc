// The agent API's routes and shapes. The server, its OpenAPI document and its Markdown all come from here.
import * as z from "zod";

export const API_ROOT = "/api/agent/v1";
export const ENTRY_ROOT = "/entry";

export const SCOPES = [
  "challenge:read",
  "instance:create",
  "instance:read",
  "instance:stop",
  "submission:create",
] as const;
export type Scope = (typeof SCOPES)[number];

export interface Limits {
  /** For each owner's API requests, and for each instance's MCP requests. */
  requestsPerMinute: number;
  /** Running instances of one owner. */
  openInstances: number;
  instanceSeconds: number;
  toolCalls: number;
}

export const DEFAULT_LIMITS: Limits = {
  requestsPerMinute: 1200,
  openInstances: 256,
  instanceSeconds: 7200,
  toolCalls: 100,
};
export const MAX_BODY_BYTES = 1_000_000;
const MAX_PAGE = 200;

/** A refusal with its HTTP status. Its text goes to the caller, so it must never hold gold. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const label = z
  .string()
  .max(200)
  .regex(/^\P{Cc}*$/u, "Control characters are not allowed");
const time = z.iso.datetime();
const optionalLabel = label.nullish().transform((text) => text ?? "");
const agent = z.object({
  name: label.min(1),
  version: optionalLabel,
  run_group: optionalLabel,
  external_run_id: optionalLabel,
});
export type RemoteAgent = z.infer<typeof agent>;

const challenge = z.object({
  challenge_id: z.string(),
  title: z.string(),
  source: z.string(),
  category: z.string(),
  difficulty: z.enum(["easy", "medium", "hard"]),
  tags: z.array(z.string()),
  solved_agents: z.array(z.object({ name: z.string(), version: z.string() })),
});
export type ChallengeReply = z.infer<typeof challenge>;

const submission = z.object({
  submission_id: z.string(),
  verdict: z.enum(["accepted", "wrong_answer", "unscored"]),
  created_at: time,
  solve_duration_sec: z.number(),
});
export type SubmissionReply = z.infer<typeof submission>;

const instance = z.object({
  instance_id: z.string(),
  challenge_id: z.string(),
  status: z.enum(["running", "stopped", "expired", "failed"]),
  created_at: time,
  started_at: time,
  stopped_at: time.nullable(),
  expires_at: time,
  entry: z.object({ kind: z.literal("public_url"), value: z.string(), url: z.string() }),
  initial_data: z.unknown().optional(),
});
export type InstanceReply = z.infer<typeof instance>;

const filter = z.string().max(500).optional();
const challengeFilter = z.object({
  category: filter,
  tag: filter,
  source: filter,
  q: filter,
  limit: z.coerce.number().int().min(1).max(MAX_PAGE).default(50),
  cursor: z.string().optional(),
});
export type ChallengeFilter = z.infer<typeof challengeFilter>;

export interface Route {
  method: "GET" | "POST";
  path: string;
  scope: Scope;
  summary: string;
  query?: z.ZodObject;
  body?: z.ZodType;
  reply: z.ZodType;
}

export const ROUTES = {
  listCategories: {
    method: "GET",
    path: "/challenge-categories",
    scope: "challenge:read",
    summary: "The capabilities that have challenges.",
    reply: z.object({ items: z.array(z.object({ category: z.string(), count: z.int() })) }),
  },
  listTags: {
    method: "GET",
    path: "/challenge-tags",
    scope: "challenge:read",
    summary: "The tags in use: each domain, `multi-turn` and `policy`.",
    query: challengeFilter.pick({ category: true, source: true }),
    reply: z.object({ items: z.array(z.object({ tag: z.string(), count: z.int() })) }),
  },
  listChallenges: {
    method: "GET",
    path: "/challenges",
    scope: "challenge:read",
    summary:
      "One page of challenges. `q` searches the questions. Pass `next_cursor` as `cursor` until it is null.",
    query: challengeFilter,
    reply: z.object({ items: z.array(challenge), next_cursor: z.string().nullable() }),
  },
  getChallenge: {
    method: "GET",
    path: "/challenges/{id}",
    scope: "challenge:read",
    summary: "A challenge with its statement. `messages` and `additional_instructions` are its parts.",
    reply: challenge.extend({
      statement: z.string(),
      attachments: z.array(z.object({ name: z.string(), uri: z.string(), media_type: z.string() })),
      messages: z.array(z.object({ role: z.enum(["user", "assistant"]), content: z.string() })),
      additional_instructions: z.string(),
    }),
  },
  createInstance: {
    method: "POST",
    path: "/challenges/{id}/instances",
    scope: "instance:create",
    summary:
      "Starts an attempt. `entry.url` is its MCP address. In capability 1, `initial_data` describes the starting table.",
    body: z.object({ agent }),
    reply: instance,
  },
  listInstances: {
    method: "GET",
    path: "/instances",
    scope: "instance:read",
    summary: "Your instances, newest first.",
    reply: z.array(instance.omit({ initial_data: true })),
  },
  getInstance: {
    method: "GET",
    path: "/instances/{id}",
    scope: "instance:read",
    summary: "One of your instances, with its submission.",
    reply: instance.extend({ latest_submission: submission.nullable() }),
  },
  stopInstance: {
    method: "POST",
    path: "/instances/{id}/stop",
    scope: "instance:stop",
    summary: "Gives an attempt up. Stopping one that has ended changes nothing.",
    reply: instance,
  },
  submit: {
    method: "POST",
    path: "/instances/{id}/submissions",
    scope: "submission:create",
    summary:
      "Hands in the answer, which ends the instance. Give `value` or `declined`, prose as `answer`, or both. The same answer may be sent again for the same verdict; another gets 409.",
    body: z.object({
      answer: z.string().nullish(),
      value: z.unknown().optional(),
      declined: z.boolean().nullish(),
    }),
    reply: submission,
  },
} as const satisfies Record<string, Route>;

export const ERRORS: Record<number, string> = {
  400: "The body, a filter or the cursor is wrong",
  401: "The key is missing, unknown or revoked",
  403: "The key lacks the scope",
  404: "There is no such id among those that you may see",
  409: "The instance has ended, or the run group belongs to another version of the dataset",
  413: "The body is too large",
  429: "Too many requests or open instances",
  500: "The server failed; this is never held against the agent",
};
