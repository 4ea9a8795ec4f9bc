import * as z from "zod";

/**
 * The small language in which a catalog binds arguments and shapes rows into a result. It has no
 * statements and reaches nothing but its variables. Whole numbers are integers, as in Python.
 */
export type Expression =
  | null
  | boolean
  | number
  | string
  | Expression[]
  | { var: string }
  | { object: [key: string, value: Expression][] }
  | { item: Expression; at: Expression }
  | { slice: Expression; from: number | null; to: number | null }
  | { each: Expression; as: string[]; give: Expression }
  | { if: Expression; yes: Expression; no: Expression }
  | { call: FunctionName; with: Expression[] };

export const FUNCTION_NAMES = [
  "add",
  "multiply",
  "text",
  "int",
  "len",
  "split",
  "join",
  "enumerate",
  "dict",
  "is_null",
] as const;

export type FunctionName = (typeof FUNCTION_NAMES)[number];

export const expressionSchema: z.ZodType<Expression> = z.lazy(() =>
  z.union([
    z.string(),
    z.number(),
    z.array(expressionSchema),
    z.strictObject({ var: z.string() }),
    z.strictObject({ object: z.array(z.tuple([z.string(), expressionSchema])) }),
    z.strictObject({ item: expressionSchema, at: expressionSchema }),
    z.strictObject({ each: expressionSchema, as: z.array(z.string()).min(1), give: expressionSchema }),
    z.strictObject({ slice: expressionSchema, from: z.int().nullable(), to: z.int().nullable() }),
    z.strictObject({ if: expressionSchema, yes: expressionSchema, no: expressionSchema }),
    z.strictObject({ call: z.enum(FUNCTION_NAMES), with: z.array(expressionSchema) }),
    z.boolean(),
    z.null(),
  ]),
);

/** The variable that holds what the statement fetched. No parameter can have this name. */
export const FETCHED = "$fetched";
