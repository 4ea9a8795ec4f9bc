import type { FastifyInstance } from "fastify";
import { type Capability, parseCapability } from "../../formats/capabilities.js";
import { InputError, suggest } from "../../formats/errors.js";
import { VERSION } from "../../formats/package-info.js";
import type { Environment } from "../environment.js";
import { createApp, type HttpServer, type ListenOptions, listen } from "./app.js";
import { McpSessions } from "./mcp-sessions.js";
import { addRestRoutes } from "./rest-routes.js";

export type { HttpServer };

/** More routes on the same port, from a layer that this one does not know. */
export interface ServerExtension {
  routes(app: FastifyInstance): Promise<void>;
  health(): object;
  close(): Promise<void>;
}

export interface ServeOptions extends ListenOptions {
  extension?: ServerExtension;
  /** The domains to serve. The default is all. */
  domains?: string[];
  /** The capability behind the short address `/mcp`. The default is 2. */
  capability?: Capability;
}

/** Serves a dataset's tools over REST, and over MCP at `/mcp/<capability>/<domain>`. */
export async function serve(environment: Environment, options: ServeOptions): Promise<HttpServer> {
  const { dataset } = environment;
  const { extension } = options;
  const known = [...new Set([...dataset.catalogDomains(), ...dataset.toolDomains(1)])];
  const domains = options.domains ?? known;
  for (const domain of domains) if (!known.includes(domain)) dataset.catalog(domain);
  const app = createApp(options);
  const sessions = new McpSessions();

  app.get("/health", () => ({
    status: "ok",
    version: VERSION,
    dataset: dataset.manifest.name,
    domains: domains.length,
    ...extension?.health(),
  }));
  if (extension) await app.addHook("onClose", extension.close).register(extension.routes);
  addRestRoutes(
    app,
    environment,
    dataset.catalogDomains().filter((domain) => domains.includes(domain)),
  );
  for (const url of ["/mcp", "/mcp/:capability/:domain"]) {
    app.all<{ Params: { capability?: string; domain?: string } }>(url, (request, reply) =>
      sessions.handle(request, reply, () => {
        const domain = request.params.domain ?? (domains.length === 1 ? domains[0] : undefined);
        if (!domain)
          throw new InputError("This server has several domains.", "Use /mcp/<capability>/<domain>.");
        if (!domains.includes(domain))
          throw new InputError(`There is no domain "${domain}".`, suggest(domain, domains));
        return environment.open(parseCapability(request.params.capability ?? options.capability ?? 2), domain);
      }),
    );
  }
  app.addHook("preClose", () => sessions.close());
  return listen(app, options);
}
