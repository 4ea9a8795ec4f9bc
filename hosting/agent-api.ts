import rateLimit from "@fastify/rate-limit";
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import type * as z from "zod";
import { answerAlone } from "../environment/http/mcp-requests.js";
import { messageOf } from "../util/errors.js";
import { fieldPath, parseJsonDocument } from "../util/json-file.js";
import { Challenges, type HostedSuite } from "./challenges.js";
import { API_ROOT, ApiError, ENTRY_ROOT, MAX_BODY_BYTES, ROUTES, type Route } from "./contract.js";
import { markdownContract, openApiDocument } from "./contract-documents.js";
import { type Call, HANDLERS } from "./handlers.js";
import { Host } from "./host.js";
import type { Instance } from "./instance-store.js";
import { findKey } from "./keys.js";
import type { HostSetup } from "./setup.js";

export interface AgentApiOptions extends HostSetup {
  /** The address that callers use, where a proxy stands in front. */
  publicUrl?: string;
}

export interface AgentApi {
  routes(app: FastifyInstance): Promise<void>;
  /** Reads the suites' tasks when first asked. */
  challenges(): Challenges;
  /** Its part of the reply to `/health`. */
  health(): object;
  /** Releases every episode. The suites stay open. */
  close(): Promise<void>;
}

/** The agent API, as routes to add to a server. */
export function agentApi(hosted: HostedSuite[], options: AgentApiOptions): AgentApi {
  const { limits } = options;
  const terms = { limits, suites: hosted.map(({ suite }) => suite) };
  let indexed: Challenges | undefined;
  const challenges = (): Challenges => (indexed ??= new Challenges(hosted));
  let opened = Host.open(challenges, options);
  const host = (): Host | undefined => (opened ??= Host.open(challenges, options));
  const baseUrlOf = (request: FastifyRequest): string => options.publicUrl ?? `http://${request.host}`;
  /** Whose allowance a request draws on. One that names nobody draws on its address's. */
  const callers = new WeakMap<FastifyRequest, string>();

  async function routes(app: FastifyInstance): Promise<void> {
    await app.register(rateLimit, { global: false });
    const draw = app.createRateLimit({
      max: limits.requestsPerMinute,
      timeWindow: 60_000,
      keyGenerator: (request) => callers.get(request) ?? request.ip,
    });
    const limitRate = async (request: FastifyRequest, reply: FastifyReply, caller?: string): Promise<void> => {
      if (caller) callers.set(request, caller);
      const allowance = await draw(request);
      if (allowance.isAllowed || !allowance.isExceeded) return;
      reply.header("retry-after", allowance.ttlInSeconds);
      throw new ApiError(
        429,
        `The limit is ${allowance.max} requests a minute. Wait ${allowance.ttlInSeconds} s.`,
      );
    };
    readBodiesAsJson(app);
    app.setErrorHandler((error: FastifyError, _request, reply) => answerError(error, reply, options.warn));
    const shared = { config: { checksAccess: true }, bodyLimit: MAX_BODY_BYTES };

    app.get(`${API_ROOT}/openapi.json`, shared, (request) => openApiDocument(baseUrlOf(request), terms));
    app.get(`${API_ROOT}/contract.md`, shared, (request, reply) =>
      reply.type("text/markdown; charset=utf-8").send(markdownContract(baseUrlOf(request), terms)),
    );

    const owners = new WeakMap<FastifyRequest, string>();
    for (const [name, route] of Object.entries<Route>(ROUTES)) {
      app.route<{ Params: { id?: string } }>({
        ...shared,
        method: route.method,
        url: API_ROOT + route.path.replace("{id}", ":id"),
        // Before the body is read, so that a stranger cannot make the server parse anything.
        async onRequest(request, reply) {
          const given = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
          const state = host()?.state;
          const key = given && state ? findKey(state, given) : undefined;
          await limitRate(request, reply, key && `owner ${key.owner}`);
          if (!key)
            throw new ApiError(401, "Send a key from `toolgauge keys create` as Authorization: Bearer KEY.");
          if (!key.scopes.includes(route.scope))
            throw new ApiError(403, `This key lacks the scope ${route.scope}.`);
          owners.set(request, key.owner);
        },
        handler(request) {
          const given = Object.entries(request.query as object).filter(([, value]) => value !== "");
          const call: Call = {
            host: host() as Host,
            owner: owners.get(request) as string,
            baseUrl: baseUrlOf(request),
            id: request.params.id ?? "",
            query: parsed(route.query, Object.fromEntries(given), "query"),
            body: parsed(route.body, request.body, "body"),
          };
          return HANDLERS[name as keyof typeof ROUTES](call as never);
        },
      });
    }

    // The instance is the session, so MCP needs none of its own, and a client goes on after a restart.
    const instanceAt = (request: FastifyRequest): Instance | undefined =>
      host()?.instances.runningAt((request.params as { secret: string }).secret);
    const gone = (): ApiError => new ApiError(404, "This instance has ended, or never was.");
    app.all(`${ENTRY_ROOT}/:secret`, {
      ...shared,
      async onRequest(request, reply) {
        const id = instanceAt(request)?.id;
        await limitRate(request, reply, id);
        if (!id) throw gone();
        if (request.method !== "POST") throw new ApiError(405, "Send MCP messages by POST.");
      },
      async handler(request, reply) {
        const instance = instanceAt(request);
        if (!instance) throw gone();
        await answerAlone(await (host() as Host).instances.toolsOf(instance), request, reply);
      },
    });
  }

  return {
    routes,
    challenges,
    health: () => ({
      challenge_count: challenges().all.length,
      instance_count: host()?.store.count() ?? 0,
      database: "ok",
    }),
    close: async () => opened?.close(),
  };
}

/** Whatever its content type, since `curl -d` calls JSON a form. */
function readBodiesAsJson(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "string" }, async (_request: unknown, body: string) => {
    try {
      return body === "" ? undefined : parseJsonDocument(body, "The body");
    } catch (error) {
      throw new ApiError(400, messageOf(error));
    }
  });
}

function parsed(schema: z.ZodType | undefined, given: unknown, part: string): unknown {
  const result = schema?.safeParse(given);
  const [issue] = result?.error?.issues ?? [];
  if (!issue) return result?.data;
  throw new ApiError(
    400,
    `${fieldPath([part, ...issue.path])}: ${issue.message}. See ${API_ROOT}/contract.md.`,
  );
}

function answerError(error: FastifyError, reply: FastifyReply, warn: (text: string) => void): FastifyReply {
  const status = error instanceof ApiError ? error.status : (error.statusCode ?? 500);
  if (status === 401) reply.header("www-authenticate", "Bearer");
  if (status === 413) return reply.code(413).send({ detail: `A body may have ${MAX_BODY_BYTES} bytes.` });
  if (status < 500) return reply.code(status).send({ detail: error.message });
  // The cause may quote a gold file, so only the host gets to read it.
  warn(`The agent API failed: ${error.message}`);
  return reply.code(500).send({ detail: "The server failed. Its log says why." });
}
