// What a journal keeps about a model: its settings, and each request with its reply.
import * as z from "zod";
import { usageSchema } from "./usage.js";

export const modelSettingsSchema = z.object({
  api: z.enum(["chat", "responses"]).optional(),
  reasoning_effort: z.string().optional(),
  thinking_budget: z.number().optional(),
  max_output_tokens: z.number().optional(),
  seed: z.number().optional(),
  context_window: z.number().optional(),
  extra_body: z.record(z.string(), z.unknown()).optional(),
  extra_headers: z.record(z.string(), z.string()).optional(),
  repair_calls: z.boolean().optional(),
});
export type RecordedModelSettings = z.infer<typeof modelSettingsSchema>;

/** How a reply was read, and what it took to get it. */
export const replyFactsSchema = z.object({
  /** `overflow` is a prompt too long for the window, and `rejected` any other request that the server will not take. */
  ending: z.enum(["complete", "cut", "refused", "mistake", "overflow", "rejected"]),
  /** In the provider's own words. */
  finish_reason: z.string().optional(),
  /** Whose limit cut the reply: a budget's, that of the run's settings, the agent's or the server's. `model` met none, or rambled. */
  cut_by: z.enum(["budget", "settings", "agent", "server", "model"]).optional(),
  /** Why the reply is not complete. */
  detail: z.string().optional(),
  repairs: z.array(z.string()).optional(),
  /** The text seems to hold a call that was not run. */
  unread_call: z.boolean().optional(),
  /** As the reply names them. They can change its price. */
  served_model: z.string().optional(),
  service_tier: z.string().optional(),
  /** How the request was changed to fit the server. */
  adaptations: z.array(z.string()).optional(),
  /** The number that its tools were cut to. */
  max_tools: z.number().optional(),
  /** The server counted fewer tokens than the prompt seems to have. */
  short_prompt: z.boolean().optional(),
});
export type ReplyFacts = z.infer<typeof replyFactsSchema>;

/** A model's reply as the meter saw it, from which a run can be repeated with no model. */
export const exchangeSchema = z.object({
  model: z.string(),
  request_sha256: z.string(),
  /** What the task's messages and earlier requests do not already say. */
  request: z.unknown().optional(),
  reply: z.unknown(),
  ...replyFactsSchema.partial().shape,
  usage: usageSchema,
  started_ms: z.number(),
  latency_ms: z.number(),
});
export type Exchange = z.infer<typeof exchangeSchema>;
