import * as z from "zod";
import { checked, checkFormat, readJsonFile } from "../util/json-file.js";
import { writeTextFile } from "../util/write-file.js";
import { type Expression, expressionSchema } from "./expression.js";
import type { ToolDefinition } from "./tools.js";

export interface CatalogParameter {
  name: string;
  type: "string" | "integer" | "number";
  description: string;
  /** A parameter with a default, even null, is optional. */
  default?: string | number | null;
}

/** What it takes to run a tool: one statement, and how to fill and shape it. */
export interface Query {
  parameters: CatalogParameter[];
  /** A string, or an expression in the rare case that the number of placeholders varies. */
  sql: Expression;
  /** Gives the list of values for the statement's `?` placeholders. */
  bind: Expression;
  /** Whether `$fetched` is the first row or the list of all rows. */
  fetch: "one" | "all";
  result: Expression;
  /** The result when there is no row. */
  empty: Expression;
}

export interface CatalogTool extends Query {
  name: string;
  /** Other names that the tool answers to, but is not listed under. */
  aliases?: string[];
  /** The REST route below `/v1/<domain>/`. */
  path: string;
  description: string;
}

/** A tool of VAKRA's BPO domain, whose figures are worked out in code. */
export interface RecruitingTool extends ToolDefinition {
  /** Its replies, with a variable for each figure. */
  replies: Extract<Expression, { object: unknown }>[];
}

export interface Catalog {
  domain: string;
  /** Where the tools came from: "starter", "vakra", "generated", or anything a user writes. */
  origin: string;
  /** The domains whose tools this one lists, in order. By default only its own. */
  lists?: string[];
  /** The document collections that capability 4 can search. By default the domain's own, if it has one. */
  retrievers?: string[];
  /** What the domain is about, for policies that name a topic. */
  topic?: string;
  /** Served in place of `tools`. */
  recruiting?: RecruitingTool[];
  tools: CatalogTool[];
}

const FORMAT = "toolgauge-catalog";
const VERSION = 1;

/** Domain names become file names and URL segments. */
export const domainNameSchema: z.ZodString = z
  .string()
  .regex(/^\w[\w.-]*$/, "a domain name has only letters, digits, _, . and -");

const catalogSchema: z.ZodType<Catalog> = z.object({
  domain: domainNameSchema,
  origin: z.string().default("user"),
  lists: z.array(domainNameSchema).optional(),
  retrievers: z.array(domainNameSchema).optional(),
  topic: z.string().optional(),
  recruiting: z
    .array(
      z.object({
        name: z.string(),
        description: z.string(),
        inputSchema: z.looseObject({}),
        replies: z.array(z.object({ object: z.array(z.tuple([z.string(), expressionSchema])) })),
      }),
    )
    .optional(),
  tools: z.array(
    z.object({
      name: z.string().min(1),
      aliases: z.array(z.string()).optional(),
      path: z.string().min(1),
      description: z.string(),
      parameters: z.array(
        z.object({
          name: z.string().regex(/^[^$]/, "a parameter's name cannot be empty or start with $"),
          type: z.enum(["string", "integer", "number"]),
          description: z.string(),
          default: z.union([z.string(), z.number(), z.null()]).optional(),
        }),
      ),
      sql: expressionSchema,
      bind: expressionSchema,
      fetch: z.enum(["one", "all"]),
      result: expressionSchema,
      empty: expressionSchema,
    }),
  ),
});

export function readCatalog(path: string): Catalog {
  const content = readJsonFile(path);
  checkFormat(content, FORMAT, VERSION, path);
  return checked(catalogSchema, content, path);
}

/** One tool a line, so that a catalog can be searched and compared with line tools. */
export function writeCatalog(path: string, { tools, ...header }: Catalog): void {
  const head = JSON.stringify({ format: FORMAT, version: VERSION, ...header }).slice(0, -1);
  writeTextFile(path, `${head},"tools":[\n${tools.map((tool) => JSON.stringify(tool)).join(",\n")}\n]}\n`);
}

/** The tool as MCP lists it. VAKRA's checksums cover this schema, so it has no key to spare. */
export function toDefinition(tool: CatalogTool): ToolDefinition {
  return {
    name: tool.name,
    description: tool.description,
    inputSchema: {
      type: "object",
      properties: Object.fromEntries(
        tool.parameters.map(({ name, type, description }) => [name, { type, description }]),
      ),
      required: tool.parameters.filter((parameter) => parameter.default === undefined).map(({ name }) => name),
    },
  };
}
