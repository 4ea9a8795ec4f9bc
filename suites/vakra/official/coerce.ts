import type { Episode } from "../../../environment/episode.js";
import type { JsonSchema, ToolDefinition } from "../../../formats/tools.js";
import { fromJson, pythonText } from "../../../util/python-json.js";

/** VAKRA's evaluator bends each argument to its schema's type before it replays a call. The default `tools` are the session's. */
export function coercing(session: Episode, tools?: ToolDefinition[]): Episode {
  return {
    ...session,
    call: async (name, args, signal) => {
      const properties =
        (tools ?? (await session.list())).findLast((tool) => tool.name === name)?.inputSchema.properties ?? {};
      return session.call(
        name,
        Object.fromEntries(Object.entries(args).map(([key, value]) => [key, coerced(value, properties[key])])),
        signal,
      );
    },
  };
}

function coerced(value: unknown, schema: JsonSchema | undefined): unknown {
  const text = typeof value === "string" ? value.trim().toLowerCase() : undefined;
  switch (schema?.type) {
    case "string":
      return pythonText(fromJson(value));
    case "integer":
      return typeof value === "boolean" || /^-?\d{1,15}$/.test(text ?? "") ? Number(value) : value;
    case "number":
      return text && Number.isFinite(Number(text)) ? Number(text) : value;
    case "boolean":
      if (typeof value === "number") return value !== 0;
      return /^(true|t|1|yes|y)$/.test(text ?? "") || (/^(false|f|0|no|n)$/.test(text ?? "") ? false : value);
    case "array":
      return (Array.isArray(value) ? value : [value]).map((item) =>
        coerced(item, schema.items as JsonSchema | undefined),
      );
    default:
      return value;
  }
}
