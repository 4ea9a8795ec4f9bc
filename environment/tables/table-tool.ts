import * as z from "zod";
import type { JsonSchema, ToolArguments, ToolDefinition } from "../../formats/tools.js";
import { fieldPath } from "../../util/json-file.js";
import type { PythonValue } from "../../util/python-json.js";
import type { Matcher } from "./patterns.js";
import { type Table, TableError } from "./table.js";

export interface ToolContext {
  table(handle: string): Table;
  match: Matcher;
}

/** A table is stored under a new handle that starts with the verb. A value is returned whole. */
export type Outcome = { verb: string; table: Table } | { value: PythonValue };

export interface TableTool {
  definition: ToolDefinition;
  run(args: ToolArguments, context: ToolContext): Outcome | Promise<Outcome>;
}

/** Unions are spelt as in VAKRA. Its evaluator takes a list of types for the first one, and would turn null into "None". */
function withAnyOf(schema: object): JsonSchema {
  return JSON.parse(JSON.stringify(schema), (_key, node) => {
    if (!Array.isArray(node?.type)) return node;
    const { type: types, ...rest } = node;
    return { ...rest, anyOf: types.map((type: string) => ({ type })) };
  });
}

/** One schema both describes a tool's arguments and checks them. */
export function defineTool<Shape extends z.ZodRawShape>(
  name: string,
  description: string,
  shape: Shape,
  run: (args: z.output<z.ZodObject<Shape>>, context: ToolContext) => Outcome | Promise<Outcome>,
): TableTool {
  const schema = z.strictObject(shape);
  const { $schema: _, ...inputSchema } = z.toJSONSchema(schema, {
    io: "input",
    // The limits of a safe integer would only cost a model tokens.
    override: ({ jsonSchema }) => {
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
    },
  });
  return {
    definition: { name, description, inputSchema: withAnyOf(inputSchema) },
    run: (args, context) => {
      const { data, error } = schema.safeParse(args);
      if (!error) return run(data, context);
      const [issue] = error.issues;
      throw new TableError([fieldPath(issue?.path ?? []), issue?.message].filter(Boolean).join(": "));
    },
  };
}
