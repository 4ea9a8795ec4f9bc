import type { FastifyInstance, FastifyReply } from "fastify";
import * as z from "zod";
import type { AgentContext } from "../../agents/agent-interface.js";
import type { ModelOptions } from "../../agents/providers/providers.js";
import { messageOf } from "../../formats/errors.js";
import { canonicalJson } from "../../formats/json.js";
import { redact } from "../../formats/secrets.js";
import { isSpentBudget, RefusedModelError } from "../metering/meter.js";
import { forward, type Relayed, UpstreamRefusal } from "./upstream.js";

const requestSchema = z.looseObject({ model: z.string(), messages: z.array(z.unknown()) });

function refuse(reply: FastifyReply, status: number, code: string, message: string, extra = {}): FastifyReply {
  // OpenAI's clients would otherwise try a spent budget or an ended task again.
  return reply
    .code(status)
    .header("x-should-retry", "false")
    .send({ error: { message: redact(message), type: code, code }, ...extra });
}

/** An OpenAI-compatible proxy that meters each task's requests, and keeps the real key to itself. */
export function addGateway(
  app: FastifyInstance,
  model: Partial<ModelOptions>,
  taskOf: (key: string) => AgentContext | undefined,
): void {
  app.post("/v1/chat/completions", async (request, reply) => {
    const context = taskOf(request.headers.authorization?.replace(/^Bearer /i, "") ?? "");
    if (!context?.meter)
      return refuse(reply, 401, "invalid_api_key", "Use the OPENAI_API_KEY that this task was started with.");
    const body = requestSchema.safeParse(request.body).data;
    if (!body) return refuse(reply, 400, "invalid_request_error", "The body needs a model and messages.");
    const relay = (text: string): void => {
      if (!reply.raw.headersSent)
        reply.hijack().raw.writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-cache" });
      reply.raw.write(text);
    };
    try {
      const { text } = await context.meter.request<Relayed>(
        { model: body.model, content: canonicalJson(body) },
        (options) => forward(body, model, { ...options, relay, signal: context.signal }),
      );
      if (!body.stream) return reply.type("application/json").send(text);
      // A replayed stream comes all at once.
      if (!reply.raw.headersSent) relay(text);
      return reply.raw.end();
    } catch (error) {
      if (reply.raw.headersSent) return reply.raw.destroy();
      if (error instanceof UpstreamRefusal)
        return reply.code(error.code).type("application/json").send(redact(error.message));
      if (error instanceof RefusedModelError)
        return refuse(
          reply,
          403,
          "model_not_allowed",
          `${error.message} Allowed: ${error.allowed.join(", ")}.`,
          { allowed_models: error.allowed },
        );
      const cause: unknown = context.signal.aborted ? context.signal.reason : error;
      const isSpent = isSpentBudget(cause);
      return refuse(
        reply,
        isSpent ? 402 : 502,
        isSpent ? "budget_exhausted" : "upstream_error",
        messageOf(cause),
      );
    }
  });
}
