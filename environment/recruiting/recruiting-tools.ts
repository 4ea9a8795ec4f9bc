import type { RecruitingTool } from "../../formats/catalog.js";
import { type ToolArguments, type ToolDefinition, type ToolResult, toolError } from "../../formats/tools.js";
import { type PythonValue, toCompactJson, toPythonJson } from "../../util/python-json.js";
import { evaluate } from "../catalog/evaluate-expression.js";
import { type ToolSet, unknownTool } from "../tool-set.js";
import { ANALYSES } from "./analyses.js";
import type { Fields, Inquiry } from "./analysis.js";
import type { Candidates } from "./candidates.js";
import { pythonRandom } from "./python-numbers.js";
import { similarIds } from "./similar-ids.js";

/** VAKRA's BPO domain for one client. Its deliberate failures count that client's calls, so it has state. */
export class RecruitingTools implements ToolSet {
  private readonly definitions: ToolDefinition[];
  private readonly callCounts = new Map<string, number>();
  private readonly draws = pythonRandom(42);

  constructor(
    private readonly tools: RecruitingTool[],
    private readonly table: () => Candidates,
  ) {
    this.definitions = tools.map(({ replies: _, ...definition }) => definition);
  }

  list(): ToolDefinition[] {
    return this.definitions;
  }

  async call(name: string, given: ToolArguments): Promise<ToolResult> {
    const tool = this.tools.find((candidate) => candidate.name === name);
    if (!tool) return unknownTool(name, this.definitions);
    const args = readArguments(tool, given);
    if (typeof args === "string") return toolError(`Input validation error: ${args}`);
    const result = this.analyse(tool, args);
    if (result instanceof Map && result.has("status_code"))
      return toolError(`Error calling tool '${name}': ${toPythonJson(result)}`);
    return {
      text: result === null ? "" : typeof result === "string" ? result : toCompactJson(result),
      isError: false,
    };
  }

  private analyse(tool: RecruitingTool, args: Fields): PythonValue {
    const id = String(args.requisition_id);
    const callNumber = (this.callCounts.get(tool.name) ?? 0) + 1;
    this.callCounts.set(tool.name, callNumber);
    const fill = (
      patterns: RecruitingTool["replies"],
      key: string | undefined,
      fields: Fields = {},
    ): Map<string, PythonValue> => {
      const pattern = patterns.find(
        (reply) => key === undefined || reply.object.some(([name]) => name === key),
      );
      if (!pattern) throw new Error(`The catalog has no reply with ${key} for ${tool.name}. Import it again.`);
      return evaluate(pattern, new Map(Object.entries({ job_id: id, ...args, ...fields }))) as Map<
        string,
        PythonValue
      >;
    };
    const reply: Inquiry["reply"] = (key, fields) => fill(tool.replies.toReversed(), key, fields);
    const analysis = ANALYSES[tool.name];
    const early = analysis?.before?.({ callNumber, reply, random: () => this.draws.next().value });
    if (early !== undefined || !analysis?.run) return early ?? null;
    const table = this.table();
    const own = table.of(id);
    if (own[0]) return analysis.run({ args, table, own, peers: table.peersOf(own[0]), callNumber, reply });
    // A tool's first reply is the one for a requisition that does not exist.
    const missing = fill(tool.replies, undefined, {
      "message.0": id,
      req: id,
      suggested_requisition_ids: similarIds(id, table.distinct("requisition_id")),
    });
    return tool.name.endsWith("skill_summary") ? toPythonJson(missing) : missing;
  }
}

/** The arguments with their defaults, in the schema's order, or what is wrong with them. */
function readArguments(
  { inputSchema: { properties = {} } }: RecruitingTool,
  given: ToolArguments,
): Fields | string {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(properties, name));
  if (unknown !== undefined) return `there is no argument "${unknown.slice(0, 80)}"`;
  const args: Fields = {};
  for (const [name, schema] of Object.entries(properties)) {
    const value = given[name] ?? schema.default;
    const isText = (item: unknown): boolean => typeof item === "string";
    const fits =
      value === null ||
      (schema.type === "string" ? isText(value) : Array.isArray(value) && value.every(isText));
    if (!fits) return `"${name}" must be ${schema.type === "string" ? "text" : "a list of texts"}`;
    args[name] = value as PythonValue;
  }
  return args;
}
