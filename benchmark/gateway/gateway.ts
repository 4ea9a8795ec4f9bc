import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import type { GatewayAccess } from "../../agents/agent-interface.js";
import { createApp, listen } from "../../environment/http/app.js";
import { isEventStream } from "../../models/apis/streams.js";
import { type Body, recordOf } from "../../models/loose-json.js";
import { defaultModelOf, isProvider } from "../../models/providers.js";
import type { ModelOptions } from "../../models/settings.js";
import type { AgentApi } from "../../models/translation/agent-api.js";
import type { Answer } from "../../models/translation/answer.js";
import { agentChat } from "../../models/translation/chat-completions.js";
import { agentMessages } from "../../models/translation/messages.js";
import { agentResponses } from "../../models/translation/responses.js";
import { Upstream } from "../../models/upstream.js";
import { HarnessFault, isHarnessFault, messageOf } from "../../util/errors.js";
import { redact } from "../../util/secrets.js";
import { isSpentBudget, RefusedModelError } from "../metering/meter.js";
import { newTaskKey } from "../task-key.js";
import { GatewayTask, type TaskLink } from "./gateway-task.js";

export interface GatewayOptions extends Partial<ModelOptions> {
  /** How long a client is left with no bytes. Node's own gives up after 300 s, and Python's after 600 s. */
  keepAliveMs?: number;
}

export interface Gateway {
  /** The run's model, or else its provider's default. */
  model?: string;
  /** Gives a task a key of its own, or the one that its process already has, until `close`. */
  admit(link: TaskLink, key?: string): { access: GatewayAccess; task: GatewayTask; close(): void };
  close(): Promise<void>;
}

const KEEP_ALIVE_MS = 45_000;
const CHAT_ROUTES: Record<string, AgentApi> = {
  "/v1/chat/completions": agentChat,
  "/v1/responses": agentResponses,
  "/v1/messages": agentMessages,
};
const SERVED = `${Object.keys(CHAT_ROUTES).join(", ")}, /v1/embeddings and /v1/models`;
/** They say how the body is to be read, so they go with it where it is passed through. */
const PASSED_HEADERS = ["anthropic-beta", "anthropic-version", "openai-beta"];

type Handler = (task: GatewayTask, body: Body, request: FastifyRequest) => Answer | Promise<Answer>;

/** A proxy on loopback that meters and records each task's model requests, and keeps the real key to itself. */
export async function startGateway(options: GatewayOptions): Promise<Gateway> {
  const model = options.model ?? (isProvider(options.provider) ? defaultModelOf(options.provider) : undefined);
  const upstream = new Upstream(options);
  const tasks = new Map<string, GatewayTask>();
  const app = createApp({ port: 0 });
  addRoutes(app, model, (handle) => (request, reply) => serve(handle, tasks, request, reply, options));
  const { url, close } = await listen(app, { port: 0 });
  app.server.unref();
  return {
    model,
    close,
    admit(link, key = newTaskKey()) {
      const task = new GatewayTask(link, upstream);
      tasks.set(key, task);
      return {
        access: { url: `${url}/v1`, anthropicUrl: url, key },
        task,
        close: () => void tasks.delete(key),
      };
    },
  };
}

function addRoutes(
  app: FastifyInstance,
  model: string | undefined,
  route: (handle: Handler) => (request: FastifyRequest, reply: FastifyReply) => Promise<unknown>,
): void {
  // An upload to a route that is not served must reach the handler that says so.
  app.addContentTypeParser("*", { parseAs: "buffer" }, async () => undefined);
  for (const [path, api] of Object.entries(CHAT_ROUTES))
    app.post(
      path,
      route((task, body, request) => chat(api, task, body, request)),
    );
  app.post(
    "/v1/embeddings",
    route((task, body) =>
      typeof body.model === "string" && body.input ? task.embed(body.model, body) : invalid(agentChat, "input"),
    ),
  );
  app.get(
    "/v1/models",
    route((task) => ({ text: JSON.stringify(modelList(task.link.allowedModels ?? (model ? [model] : []))) })),
  );
  app.get(
    "/v1/models/*",
    route((_task, _body, { params }) => ({
      text: JSON.stringify(modelCard((params as { "*": string })["*"])),
    })),
  );
  app.setNotFoundHandler(
    route((task, _body, { method, url }) => {
      const asked = `${method} ${url.replace(/\?.*/, "").slice(0, 100)}`;
      const fault = new HarnessFault(`The gateway does not serve ${asked}. It serves ${SERVED}.`, {
        fatal: true,
      });
      task.link.end(fault);
      return refusal(agentChat, 404, "unknown_route", fault.message);
    }),
  );
}

function chat(
  api: AgentApi,
  task: GatewayTask,
  body: Body,
  { headers }: FastifyRequest,
): Answer | Promise<Answer> {
  const [field] = api.historyFields;
  const hasHistory =
    Array.isArray(body[field]) || (api.name === "responses" && typeof body[field] === "string");
  if (typeof body.model !== "string" || !hasHistory) return invalid(api, field);
  // On this code, Anthropic's SDK sends the whole conversation from then on, which can be recorded and translated.
  if (body.thread) return refusal(api, 400, "thread_unsupported_request", "The gateway keeps no threads.");
  const passed = PASSED_HEADERS.flatMap((name) => (headers[name] ? [[name, String(headers[name])]] : []));
  return task.chat(api, body.model, body, Object.fromEntries(passed));
}

async function serve(
  handle: Handler,
  tasks: Map<string, GatewayTask>,
  request: FastifyRequest,
  reply: FastifyReply,
  { keepAliveMs = KEEP_ALIVE_MS }: GatewayOptions,
): Promise<unknown> {
  const { authorization = "", "x-api-key": anthropicKey, "api-key": azureKey } = request.headers;
  const api = CHAT_ROUTES[request.routeOptions.url ?? ""] ?? agentChat;
  const keys = [authorization.replace(/^Bearer /i, ""), anthropicKey, azureKey];
  const task = keys.map((key) => tasks.get(String(key))).find(Boolean);
  if (!task)
    return send(reply, refusal(api, 401, "invalid_api_key", "Use the key that this task was started with."));
  const body = recordOf(request.body);
  // Blank lines mean nothing before JSON, nor in a stream.
  const heartbeat = setInterval(() => {
    if (!reply.raw.headersSent)
      reply.hijack().raw.writeHead(200, { "content-type": contentType(Boolean(body.stream)) });
    reply.raw.write("\n");
  }, keepAliveMs);
  try {
    return send(reply, await handle(task, body, request));
  } catch (error) {
    return send(reply, answerToError(api, error, task.link));
  } finally {
    clearInterval(heartbeat);
  }
}

const contentType = (isStream: boolean): string => (isStream ? "text/event-stream" : "application/json");

function send(reply: FastifyReply, { status = 200, text }: Answer): unknown {
  if (reply.raw.headersSent) return status === 200 ? reply.raw.end(text) : reply.raw.destroy();
  // The harness has done the retrying, and a client would also try a spent budget or an ended task again.
  if (status !== 200) reply.header("x-should-retry", "false");
  return reply
    .code(status)
    .type(contentType(isEventStream(text)))
    .send(text);
}

function refusal(api: AgentApi, status: number, code: string, message: string, extra: Body = {}): Answer {
  return { status, text: JSON.stringify({ ...api.error(status, code, redact(message)), ...extra }) };
}

const invalid = (api: AgentApi, field: string): Answer =>
  refusal(api, 400, "invalid_request_error", `The body needs "model" and "${field}".`);

function answerToError(api: AgentApi, error: unknown, { signal, end }: TaskLink): Answer {
  if (error instanceof RefusedModelError) {
    const message = `${error.message} Allowed: ${error.allowed.join(", ")}.`;
    return refusal(api, 403, "model_not_allowed", message, { allowed_models: error.allowed });
  }
  // Whatever else breaks in here is not the agent's doing.
  end(isHarnessFault(error) ? error : new HarnessFault(`The gateway failed: ${messageOf(error)}`));
  const isSpent = isSpentBudget(signal.reason);
  return refusal(
    api,
    isSpent ? 402 : 502,
    isSpent ? "budget_exhausted" : "upstream_error",
    messageOf(signal.reason),
  );
}

/** With the fields of both OpenAI and Anthropic, which share the route. */
function modelCard(id: string): Body {
  const created_at = new Date(0).toISOString();
  return {
    id,
    object: "model",
    created: 0,
    owned_by: "toolgauge",
    type: "model",
    display_name: id,
    created_at,
  };
}

function modelList(ids: string[]): Body {
  return {
    object: "list",
    data: ids.map(modelCard),
    has_more: false,
    first_id: ids[0] ?? null,
    last_id: ids.at(-1) ?? null,
  };
}
