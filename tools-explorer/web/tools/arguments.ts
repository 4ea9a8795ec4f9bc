// Between the texts of a form's fields and the JSON of a call's arguments.
import type { JsonSchema } from "../../../formats/tools.js";

/** Undefined for a field that is left out. */
export type FieldTexts = Record<string, string | undefined>;

export function typesOf(schema: JsonSchema): string[] {
  const options = (schema.anyOf ?? schema.oneOf ?? []) as JsonSchema[];
  return [...new Set([schema.type ?? [], ...options.map(typesOf)].flat())];
}

/** The values to choose from, for a parameter that has only a few. */
export function choicesOf(schema: JsonSchema): string[] | undefined {
  if (Array.isArray(schema.enum)) return schema.enum.map(String);
  if (schema.const !== undefined) return [String(schema.const)];
  return typesOf(schema)
    .filter((type) => type !== "null")
    .join() === "boolean"
    ? ["true", "false"]
    : undefined;
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A text stays a string unless the schema allows what it spells. Numbers keep their digits. */
function asJson(text: string, schema: JsonSchema): string {
  const types = typesOf(schema);
  const value = parsed(text);
  const spelt = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
  const isAllowed =
    types.length === 0 || types.includes(spelt) || (spelt === "number" && types.includes("integer"));
  const isLiteral = value !== undefined && spelt !== "string";
  return isLiteral && isAllowed ? text.trim() : JSON.stringify(text);
}

export function toJsonText(texts: FieldTexts, { properties = {} }: JsonSchema): string {
  const lines = Object.entries(properties).flatMap(([name, schema]) => {
    const text = texts[name];
    return text ? `  ${JSON.stringify(name)}: ${asJson(text, schema)}` : [];
  });
  return lines.length > 0 ? `{\n${lines.join(",\n")}\n}` : "{}";
}

/** Undefined unless the text is a JSON object. */
export function toFieldTexts(json: string): FieldTexts | undefined {
  const value = parsed(json);
  if (typeof value !== "object" || value === null || Array.isArray(value)) return undefined;
  return Object.fromEntries(
    Object.entries(value).map(([name, given]) => [
      name,
      typeof given === "string" ? given : JSON.stringify(given),
    ]),
  );
}
