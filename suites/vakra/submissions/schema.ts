import * as z from "zod";
import { isRecord } from "../../../util/json.js";
import { fieldPath } from "../../../util/json-file.js";

// VAKRA validates with pydantic's lax mode, which also takes booleans and numeric text for numbers.
const laxNumber = (text: RegExp, fits: (value: number) => boolean, expected: string): z.ZodType =>
  z.custom(
    (value) =>
      typeof value === "boolean" ||
      (typeof value === "number" && fits(value)) ||
      (typeof value === "string" && text.test(value.trim().replace(/(?<=\d)_(?=\d)/g, ""))),
    expected,
  );

const text = z.string("text");

const recordSchema = z.object({
  uuid: text,
  domain: text,
  status: z.enum(["success", "error"], '"success" or "error"'),
  error: text,
  duration_s: laxNumber(/^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan|inf(inity)?)$/i, () => true, "a number"),
  output: z.array(
    z.object(
      {
        turn_id: laxNumber(/^[+-]?\d+(\.0+)?$/, Number.isInteger, "a whole number"),
        query: text,
        answer: text,
        sequence: z.object(
          {
            tool_call: z.array(
              z.object({ name: text, arguments: z.record(z.string(), z.unknown(), "an object") }, "an object"),
              "an array",
            ),
          },
          "an object",
        ),
      },
      "an object",
    ),
    "an array",
  ),
});

export type ValidRecord = z.infer<typeof recordSchema>;

/** Each field of a record that VAKRA's validator would reject, and why. */
export function schemaProblems(record: unknown): { field?: string; message: string }[] {
  if (!isRecord(record)) return [{ message: `must be an object, not ${describe(record)}` }];
  return (recordSchema.safeParse(record).error?.issues ?? []).map(({ path, message: expected }) => {
    const value = path.reduce<unknown>(
      (parent, step) => (parent as Record<PropertyKey, unknown>)?.[step],
      record,
    );
    const message =
      value === undefined
        ? `is missing; it must be ${expected}`
        : `must be ${expected}, not ${describe(value)}`;
    return { field: fieldPath(path), message };
  });
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return "an array";
  return isRecord(value) ? "an object" : String(JSON.stringify(value)).slice(0, 60);
}
