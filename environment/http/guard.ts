import { createHash, timingSafeEqual } from "node:crypto";
import type { FastifyInstance } from "fastify";
import { InputError } from "../../util/errors.js";

export interface GuardOptions {
  host: string;
  /** When set, every route but `/health` needs it as a bearer token. */
  token?: string;
  /** Where a proxy offers this server. It makes even a loopback address one that other machines reach. */
  publicUrl?: string;
}

declare module "fastify" {
  interface FastifyContextConfig {
    /** The route checks its callers itself, and so is open without the server's token. */
    checksAccess?: boolean;
  }
}

const SHORTEST_TOKEN = 16;

function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(hostname);
}

/** Keeps out other machines that lack the token, and web pages of other sites. */
export function guard(app: FastifyInstance, { host, token, publicUrl }: GuardOptions): void {
  const isLocal = isLoopback(host) && !publicUrl;
  if (!isLocal && (token ?? "").length < SHORTEST_TOKEN) {
    throw new InputError(
      `Serving on ${publicUrl ?? host} lets other machines call the tools.`,
      `Set TOOLGAUGE_TOKEN to a secret of at least ${SHORTEST_TOKEN} characters, or leave ${publicUrl ? "--public-url" : "--host"} out.`,
    );
  }
  app.addHook("onRequest", async (request, reply) => {
    const { origin, authorization, host: hostHeader } = request.headers;
    // A site can point its own name at 127.0.0.1, but its requests still carry that name.
    if (isLocal && !isLoopback(request.hostname)) {
      return reply.code(403).send({ detail: "The Host header must name this machine: use 127.0.0.1." });
    }
    const fromOtherOrigin = origin !== undefined && origin.replace(/^https?:\/\//, "") !== hostHeader;
    if (fromOtherOrigin || request.headers["sec-fetch-site"] === "cross-site") {
      return reply.code(403).send({ detail: "Requests from other sites are refused." });
    }
    const { url, config } = request.routeOptions;
    if (
      token &&
      url !== "/health" &&
      !config.checksAccess &&
      !sameSecret(authorization ?? "", `Bearer ${token}`)
    ) {
      reply.header("www-authenticate", "Bearer");
      return reply.code(401).send({ detail: "Send the server's token as Authorization: Bearer TOKEN." });
    }
    return undefined;
  });
}

function sameSecret(given: string, expected: string): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(given), digest(expected));
}
