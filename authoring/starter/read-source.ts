import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import * as z from "zod";
import { checked } from "../../util/json-file.js";
import { PACKAGE_ROOT } from "../../util/package-info.js";
import { readTextFile } from "../../util/text-file.js";
import type { ChainTemplate, DomainSource, Step } from "../pipeline/domain-source.js";
import { parseTable, parseTableSteps } from "./table-notation.js";

export const sourcePath = (...parts: string[]): string => join(PACKAGE_ROOT, "data", "starter", ...parts);

const cells = z.union([z.array(z.union([z.string(), z.number()])), z.string()]);
const texts = z.union([z.string().transform((text) => [text]), z.array(z.string())]);

/** `first > second(parameter=variable)` */
const steps = z.string().transform((text): Step[] =>
  text.split(" > ").map((step) => {
    const [name = "", ...pairs] = step.trim().split(/[(), ]+/);
    return { name, from: Object.fromEntries(pairs.filter(Boolean).map((pair) => pair.split("="))) };
  }),
);

const turn = { ask: z.string(), calls: steps, answer: texts.optional() };

const chain = z
  .strictObject({
    ...turn,
    after: z.array(z.strictObject(turn)).default([]),
    or: steps.optional(),
    pick: z.string().optional(),
  })
  .transform(
    ({ after, or, pick, ...last }): ChainTemplate => ({
      turns: [...after, last].map(({ ask, calls, answer }) => ({ ask, steps: calls, answer })),
      otherRoute: or,
      pick,
    }),
  );

const sourceSchema = z.strictObject({
  topic: z.string(),
  uses: z.record(z.string(), z.number()),
  parameters: z.record(
    z.string(),
    z.strictObject({
      type: z.enum(["string", "integer", "number"]).default("string"),
      description: z.string(),
      values: cells.optional(),
      namesakes: cells.optional(),
    }),
  ),
  tools: z.record(
    z.string(),
    z.strictObject({
      does: z.string(),
      one: z.string().optional(),
      all: z.string().optional(),
      ask: texts.default([]),
      pick: z.string().optional(),
    }),
  ),
  hops: z.array(chain),
  dialogues: z.array(chain),
  tables: z.record(z.string(), texts.transform(parseTable)),
  table_chains: z.array(
    z.strictObject({
      ask: z.string(),
      table: z.string(),
      steps: z.string().transform(parseTableSteps),
      pick: z.string().optional(),
    }),
  ),
  documents: z.record(
    z.string(),
    z.strictObject({
      rows: z.string(),
      text: texts,
      searches: z.record(z.string(), z.strictObject({ ask: z.string(), gives: z.string() })).default({}),
    }),
  ),
});

/** Reads the YAML files of a starter domain, whose top-level keys together make one source. */
export function readSource(domain: string): DomainSource {
  const files = readdirSync(sourcePath(domain)).filter((name) => name.endsWith(".yaml"));
  const merged = Object.assign({}, ...files.map((name) => parse(readTextFile(sourcePath(domain, name)))));
  const { topic, uses, parameters, tools, hops, dialogues, tables, table_chains, documents } = checked(
    sourceSchema,
    merged,
    sourcePath(domain),
  );
  const entries = Object.entries(tools);
  return {
    domain,
    origin: "starter",
    topic,
    uses,
    parameters,
    documents: Object.entries(documents).map(([name, document]) => ({ name, ...document })),
    tableChains: table_chains.map((template) => ({
      ...template,
      table: tables[template.table] ?? parseTable([template.table]),
    })),
    tools: entries.map(([name, { does, one, all }]) => ({
      name,
      description: does,
      sql: one ?? all ?? "",
      fetch: one ? "one" : "all",
    })),
    chains: {
      2: entries.flatMap(([name, { ask, pick }]) =>
        ask.map((wording) => ({ pick, turns: [{ ask: wording, steps: [{ name }] }] })),
      ),
      3: hops,
      4: dialogues,
    },
  };
}
