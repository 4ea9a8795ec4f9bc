import * as z from "zod";
import type { MountedSuite } from "../benchmark/mounted-suite.js";
import { aboutSuite } from "../formats/suite-key.js";
import { VERSION } from "../util/package-info.js";
import { API_ROOT, ERRORS, type Limits, MAX_BODY_BYTES, ROUTES, type Route } from "./contract.js";

type Schema = z.core.JSONSchema.JSONSchema;

/** What differs from one server to the next. */
export interface Terms {
  limits: Limits;
  suites: Pick<MountedSuite, "id" | "key" | "replayable" | "maxConcurrency">[];
}

function schemaOf(type: z.ZodType): Schema {
  const { $schema: _, ...schema } = z.toJSONSchema(type, { io: "input" });
  return schema;
}

const asJson = (schema: Schema): object => ({ "application/json": { schema } });

function rulesOfSuite({ id, key, replayable, maxConcurrency }: Terms["suites"][number]): string[] {
  const rules: string[] = [];
  if (!aboutSuite(key).isReadOnly)
    rules.push(
      `In ${id}, each challenge has checks of its own, and may ask for a change in place of an answer. Each instance starts from fresh state, and the state that you leave may be checked. Submit when you are done, with an \`answer\` such as "Done." if nothing was asked.`,
    );
  if (!replayable)
    rules.push(
      `In ${id}, a restart of the server ends a running instance as \`failed\`. That is not held against you: create a new one.`,
    );
  if (maxConcurrency !== undefined)
    rules.push(
      `In ${id}, ${maxConcurrency} instance(s) may run at once, among all callers. One more gets 429.`,
    );
  return rules;
}

function introduction({ limits, suites }: Terms): string {
  const { requestsPerMinute, openInstances, instanceSeconds, toolCalls } = limits;
  return [
    "A challenge is one question. To attempt it, create an instance, connect an MCP client (Streamable HTTP, no key) to its `entry.url`, find the answer with those tools, and submit it.",
    "The server records the calls. An answer is accepted when it is right, follows from those calls' results, and no call broke the challenge's instructions. Only an instance's first submission counts.",
    "State the answer as data in `value`: a number (unrounded, in the unit asked for), a string, a boolean, a list, or a list of rows, with only what was asked for. Where the tools that you may use cannot supply it, send `declined: true`. A last line `Final answer: …` in `answer` does the same. A stated answer is compared exactly, whatever prose stands beside it.",
    "The verdict `unscored` means neither accepted nor wrong: the rules could not tell what the prose claims and no model judge settled it, or the task or the server was at fault. It earns no point until the host has it judged. Stating the answer is the way to avoid it.",
    "Instances that share a `run_group` form one run, in which each challenge's first verdict counts.",
    `Limits: ${requestsPerMinute} requests a minute, ${MAX_BODY_BYTES} bytes a body and ${openInstances} running instances. An instance expires after ${instanceSeconds} s, and ends at a tool call beyond ${toolCalls}.`,
    ...suites.flatMap(rulesOfSuite),
  ].join("\n\n");
}

export function openApiDocument(baseUrl: string, terms: Terms): object {
  const paths: Record<string, object> = {};
  const problem = asJson(schemaOf(z.object({ detail: z.string() })));
  const errors = Object.entries(ERRORS).map(([status, description]) => [
    status,
    { description, content: problem },
  ]);
  for (const [operationId, route] of Object.entries<Route>(ROUTES)) {
    const { method, path, scope, summary, query, body, reply } = route;
    const parameters = [
      ...(path.includes("{id}")
        ? [{ name: "id", in: "path", required: true, schema: { type: "string" } }]
        : []),
      ...Object.entries(query ? (schemaOf(query).properties ?? {}) : {}).map(([name, schema]) => ({
        name,
        in: "query",
        schema,
      })),
    ];
    const operation = {
      operationId,
      summary,
      security: [{ key: [scope] }],
      parameters,
      requestBody: body && { required: true, content: asJson(schemaOf(body)) },
      responses: {
        200: { description: "Done", content: asJson(schemaOf(reply)) },
        ...Object.fromEntries(errors),
      },
    };
    paths[API_ROOT + path] = { ...paths[API_ROOT + path], [method.toLowerCase()]: operation };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Toolgauge agent API", version: VERSION, description: introduction(terms) },
    servers: [{ url: baseUrl }],
    components: { securitySchemes: { key: { type: "http", scheme: "bearer" } } },
    paths,
  };
}

/** A schema as a short type, which costs a prompt far fewer tokens. */
function sketch(schema: Schema): string {
  if (schema.anyOf) return schema.anyOf.map(sketch).join(" | ");
  const choices = schema.const === undefined ? schema.enum : [schema.const];
  if (choices) return choices.map((choice) => JSON.stringify(choice)).join(" | ");
  if (schema.items) return `[${sketch(schema.items as Schema)}]`;
  if (!schema.properties) return schema.format ?? String(schema.type ?? "any");
  const fields = Object.entries(schema.properties).map(
    ([name, field]) => `${name}${schema.required?.includes(name) ? "" : "?"}: ${sketch(field as Schema)}`,
  );
  return `{${fields.join(", ")}}`;
}

export function markdownContract(baseUrl: string, terms: Terms): string {
  const routes = Object.values<Route>(ROUTES).map(({ method, path, scope, summary, query, body, reply }) => {
    const shapes = Object.entries({ Query: query, Body: body, Reply: reply }).flatMap(([part, type]) =>
      type ? `- ${part}: \`${sketch(schemaOf(type))}\`` : [],
    );
    return `## ${method} ${path}\n\n${summary}\n\n- Scope: \`${scope}\`\n${shapes.join("\n")}`;
  });
  const errors = Object.entries(ERRORS).map(([status, meaning]) => `- ${status}: ${meaning}.`);
  return `${[
    "# Toolgauge agent API",
    `Paths are below \`${baseUrl}${API_ROOT}\`. Send \`Authorization: Bearer YOUR_KEY\`, and bodies as \`application/json\`.`,
    introduction(terms),
    ...routes,
    `## Errors\n\nAn error's body is \`{detail: string}\`.\n\n${errors.join("\n")}`,
  ].join("\n\n")}\n`;
}
