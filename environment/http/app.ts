import type { AddressInfo } from "node:net";
import Fastify, { type FastifyError, type FastifyInstance } from "fastify";
import { codeOf, InputError, messageOf } from "../../util/errors.js";
import { parseJsonDocument } from "../../util/json-file.js";
import { MAX_REQUEST_BYTES } from "../mcp/line-transport.js";
import { guard } from "./guard.js";

export interface ListenOptions {
  /** The default is 127.0.0.1. Any address that is not loopback needs a token. */
  host?: string;
  /** 0 picks a free port. */
  port: number;
  token?: string;
  publicUrl?: string;
}

export interface HttpServer {
  url: string;
  close(): Promise<void>;
}

const LOOPBACK = "127.0.0.1";

/** A Fastify app with the guard, body limit and error format that all our servers share. */
export function createApp({ host = LOOPBACK, token, publicUrl }: ListenOptions): FastifyInstance {
  const app = Fastify({
    bodyLimit: MAX_REQUEST_BYTES,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: 1000 },
  });
  guard(app, { host, token, publicUrl });
  app.addContentTypeParser(
    "application/json",
    { parseAs: "string" },
    async (_request: unknown, body: string) => (body === "" ? undefined : parseJsonDocument(body, "The body")),
  );
  app.setErrorHandler((error: FastifyError, _request, reply) =>
    reply.code(error instanceof InputError ? 400 : (error.statusCode ?? 500)).send({ detail: error.message }),
  );
  return app;
}

export async function listen(
  app: FastifyInstance,
  { host = LOOPBACK, port }: ListenOptions,
): Promise<HttpServer> {
  try {
    await app.listen({ host, port });
  } catch (error) {
    const cause = codeOf(error) === "EADDRINUSE" ? "it is in use" : messageOf(error);
    throw new InputError(`Cannot listen on ${host} port ${port}: ${cause}.`, "Choose another with --port.");
  }
  const bound = (app.server.address() as AddressInfo).port;
  return { url: `http://${host.includes(":") ? `[${host}]` : host}:${bound}`, close: () => app.close() };
}
