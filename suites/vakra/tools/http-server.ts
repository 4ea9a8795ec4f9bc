import { unescape as percentDecoded } from "node:querystring";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { createApp, type HttpServer, type ListenOptions, listen } from "../../../environment/http/app.js";
import type { McpAddress } from "../../../environment/http/mcp-address.js";
import { McpEndpoint } from "../../../environment/http/mcp-endpoint.js";
import { CAPABILITY_HEADER, DOMAIN_HEADER } from "../../../environment/http/mcp-headers.js";
import { type Capability, parseCapability } from "../../../formats/vakra/capabilities.js";
import { InputError, suggest } from "../../../util/errors.js";
import { VERSION } from "../../../util/package-info.js";
import type { Environment } from "./environment.js";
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
  /** The capability behind the short addresses `/mcp` and `/mcp/<domain>`. The default is 2. */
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
  const endpoint = new McpEndpoint();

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
  for (const url of ["/mcp", "/mcp/:domain", "/mcp/:capability/:domain"]) {
    app.all<McpRoute>(url, (request, reply) =>
      endpoint.handle(request, reply, addressOf(request, environment, domains, options.capability ?? 2)),
    );
  }
  app.addHook("preClose", () => endpoint.close());
  return listen(app, options);
}

interface McpRoute {
  Params: { capability?: string; domain?: string };
}

/** What the path leaves out is taken from a header, and then from the server's defaults. */
function addressOf(
  { params, headers }: FastifyRequest<McpRoute>,
  environment: Environment,
  domains: string[],
  defaultCapability: Capability,
): McpAddress {
  const inHeader = percentDecoded(headers[DOMAIN_HEADER]?.toString() ?? "");
  const domain = params.domain || inHeader || (domains.length === 1 && domains[0]);
  if (!domain) throw new InputError("This server has several domains.", "Use /mcp/<capability>/<domain>.");
  if (!domains.includes(domain))
    throw new InputError(`There is no domain "${domain}".`, suggest(domain, domains));
  const capability = parseCapability(
    params.capability || headers[CAPABILITY_HEADER]?.toString() || defaultCapability,
  );
  return {
    id: `${capability}/${domain}`,
    hasState: environment.hasState(capability, domain),
    openTools: () => environment.open(capability, domain),
  };
}
