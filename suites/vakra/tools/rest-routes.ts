import type { FastifyInstance } from "fastify";
import type { CatalogTool } from "../../../formats/catalog.js";
import { suggest } from "../../../util/errors.js";
import { VERSION } from "../../../util/package-info.js";
import type { Environment } from "./environment.js";

interface ToolRoute {
  Params: { domain: string; "*": string };
  Querystring: Record<string, string | string[]>;
}

/** The REST face of the engine: `GET /v1/<domain>/<path>` for each tool, and its OpenAPI document. */
export function addRestRoutes(app: FastifyInstance, environment: Environment, domains: string[]): void {
  const { dataset, engine } = environment;

  app.get("/openapi.json", () => ({
    openapi: "3.1.0",
    info: { title: `Toolgauge: ${dataset.manifest.name}`, version: VERSION },
    paths: Object.fromEntries(
      domains.flatMap((domain) =>
        dataset
          .catalog(domain)
          .tools.map((tool) => [`/v1/${domain}/${tool.path}`, { get: operation(domain, tool) }]),
      ),
    ),
  }));

  // One wildcard route, because registering thousands would take seconds at each start.
  app.get<ToolRoute>("/v1/:domain/*", async (request, reply) => {
    const { domain, "*": path } = request.params;
    if (!domains.includes(domain)) {
      return reply.code(404).send({ detail: `There is no domain "${domain}". ${suggest(domain, domains)}` });
    }
    const { tools } = dataset.catalog(domain);
    const tool = tools.find((candidate) => candidate.path === path);
    if (!tool) {
      const paths = tools.map((candidate) => candidate.path);
      return reply.code(404).send({ detail: `There is no route "${path}". ${suggest(path, paths)}` });
    }
    const args = Object.entries(request.query).map(([name, value]) => [name, [value].flat().at(-1)]);
    const { status, text } = await engine.run({ domain, tool }, Object.fromEntries(args));
    return reply
      .code(status)
      .type("application/json")
      .send(status === 200 ? text : { detail: text });
  });
}

function operation(domain: string, tool: CatalogTool): object {
  return {
    operationId: tool.name,
    summary: tool.description,
    tags: [domain],
    parameters: tool.parameters.map(({ name, type, description, default: fallback }) => ({
      name,
      in: "query",
      required: fallback === undefined,
      description,
      schema: { type, default: fallback ?? undefined },
    })),
    responses: {
      200: { description: "The result", content: { "application/json": { schema: { type: "object" } } } },
      422: { description: "An argument is missing or of the wrong type" },
      500: { description: "The statement failed" },
      504: { description: "The statement reached its time or memory limit" },
    },
  };
}
