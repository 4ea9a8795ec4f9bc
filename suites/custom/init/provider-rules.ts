// What providers refuse in a tool. They refuse the whole request, so one such tool breaks every task.
import type { JsonSchema, ToolDefinition } from "../../../formats/tools.js";
import { sample } from "../../../util/errors.js";
import { isRecord } from "../../../util/json.js";

const TYPES = ["string", "number", "integer", "boolean", "array", "object", "null"];
const COMBINERS = ["anyOf", "oneOf", "allOf"];
/** The keywords whose value is a mapping of schemas, and those whose value is a schema or a list of them. */
const MAPS_OF_SCHEMAS = ["properties", "$defs", "definitions"];
const INNER_SCHEMAS = ["items", "prefixItems", "additionalProperties", ...COMBINERS];

/** A sentence for each rule that the tool breaks, with the remedy. */
export function refusalsOf({ name, inputSchema }: ToolDefinition): string[] {
  const refusals: string[] = [];
  if (!/^[\w-]{1,64}$/.test(name))
    refusals.push("OpenAI refuses this name. Use up to 64 ASCII letters, digits, _ and -.");
  else if (!/^[A-Za-z_]/.test(name)) refusals.push("Gemini refuses this name. Start it with a letter or _.");
  const combiner = COMBINERS.find((keyword) => keyword in inputSchema);
  if (combiner)
    refusals.push(`OpenAI and Anthropic refuse ${combiner} at the top of a schema. Move it into a parameter.`);
  else if (!inputSchema.properties)
    refusals.push('OpenAI refuses a schema with no properties. Add "properties": {}.');
  const strange = Object.keys(inputSchema.properties ?? {}).filter((key) => !/^[\w.-]{1,64}$/.test(key));
  if (strange.length > 0)
    refusals.push(
      `Anthropic refuses the parameter name(s) ${sample(strange)}. Use up to 64 ASCII letters, digits, _, . and -.`,
    );
  return [...refusals, ...refusalsWithin(inputSchema, [])];
}

function refusalsWithin(schema: unknown, path: string[]): string[] {
  const subject = path.length > 0 ? `\`${path.join(".")}\`` : "The schema";
  if (typeof schema === "boolean") return [];
  const flaw = isRecord(schema) ? flawOf(schema) : "is no object";
  if (flaw || !isRecord(schema))
    return [`${subject} ${flaw}, which is not valid JSON Schema. OpenAI or Anthropic will refuse it.`];
  const refusals: string[] = [];
  if ([schema.type].flat().includes("array") && schema.items === undefined)
    refusals.push(
      `${subject} is an array with no \`items\`, which OpenAI and Gemini refuse. Say what it holds.`,
    );
  if (Array.isArray(schema.enum) && schema.enum.some((choice) => typeof choice === "number"))
    refusals.push(`${subject} has numbers in its \`enum\`, which Gemini refuses. Use texts, or a range.`);
  for (const keyword of MAPS_OF_SCHEMAS)
    for (const [name, inner] of Object.entries(isRecord(schema[keyword]) ? schema[keyword] : {}))
      refusals.push(...refusalsWithin(inner, [...path, name]));
  for (const keyword of INNER_SCHEMAS)
    for (const inner of [schema[keyword] ?? []].flat())
      refusals.push(...refusalsWithin(inner, [...path, keyword]));
  return refusals;
}

/** The usual ways in which a schema breaks draft 2020-12. */
function flawOf({ type = [], required = [], items, exclusiveMinimum, exclusiveMaximum }: JsonSchema): string {
  const unknownType = [type].flat().find((name) => !TYPES.includes(name));
  if (unknownType !== undefined) return `has the type ${JSON.stringify(unknownType)}`;
  if (!Array.isArray(required)) return "has a `required` that is no list of names";
  if (Array.isArray(items)) return "has a list as its `items`";
  const hasOldBound = [exclusiveMinimum, exclusiveMaximum].some((bound) => typeof bound === "boolean");
  return hasOldBound ? "has true or false as an exclusive bound" : "";
}
