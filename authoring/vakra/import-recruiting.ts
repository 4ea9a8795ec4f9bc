// Reads the BPO domain's tools. Their names, descriptions and fixed wording come from the checkout;
// the figures in their results are worked out by environment/recruiting.
import { join } from "node:path";
import { type ExprNode, type StmtNode, walk } from "py-ast";
import { ANALYSES } from "../../environment/recruiting/analyses.js";
import type { RecruitingTool } from "../../formats/catalog.js";
import type { Expression } from "../../formats/expression.js";
import type { JsonSchema } from "../../formats/tools.js";
import { dottedName, type ImportProblem, parsePython, stringLiteral } from "./python-source.js";
import type { FunctionNode } from "./read-handler.js";
import { translate } from "./translate-expression.js";

export const RECRUITING_DOMAIN = "bpo";
export const RECRUITING_FOLDER: string = join("environment", "bpo");
const API_MODULES = ["candidate_source", "candidate_source_error", "skills", "skills_error"];

const functionsIn = (file: string): FunctionNode[] =>
  parsePython(file).body.filter((step) => step.nodeType === "FunctionDef");

export function readRecruitingTools(folder: string, problems: ImportProblem[]): RecruitingTool[] {
  const file = join(folder, "mcp", "server.py");
  const modules = API_MODULES.map((name) => functionsIn(join(folder, "api", `${name}.py`)));
  const isTool = ({ decorator_list }: FunctionNode): boolean =>
    decorator_list.some(
      (decorator) => dottedName(decorator.nodeType === "Call" ? decorator.func : decorator) === "mcp.tool",
    );
  return functionsIn(file)
    .filter(isTool)
    .flatMap((node) => {
      const called = calledNames(node);
      const module = modules.find((functions) => functions.some(({ name }) => called.includes(name)));
      const worker = module?.find(({ name }) => called.includes(name));
      if (!module || !worker || !Object.hasOwn(ANALYSES, node.name)) {
        problems.push({
          file,
          line: node.lineno,
          reason: `${node.name}: this recruiting tool is not supported`,
        });
        return [];
      }
      const checks = module.filter(
        ({ name }) => name.startsWith("_check") && calledNames(worker).includes(name),
      );
      const [opening] = node.body;
      const description = opening?.nodeType === "Expr" ? (stringLiteral(opening.value) ?? "") : "";
      return {
        name: node.name,
        description: description.replace(/^ {4}/gm, "").trim(),
        inputSchema: schemaOf(node),
        replies: [...checks, worker].flatMap(repliesOf),
      };
    });
}

function calledNames(node: FunctionNode): string[] {
  return [...walk(node)].flatMap((child) =>
    child.nodeType === "Call" ? dottedName(child.func).replace(/.*\./, "") : [],
  );
}

function schemaOf({ args: { args, defaults } }: FunctionNode): JsonSchema {
  const required = args.slice(0, args.length - defaults.length).map(({ arg }) => arg);
  const properties = args.map(({ arg, annotation }, at): [string, JsonSchema] => {
    const given = defaults[at - required.length];
    const isList = annotation?.nodeType === "Subscript";
    const type = isList
      ? { anyOf: [{ type: "array", items: { type: "string" } }, { type: "null" }] }
      : { type: "string" };
    return [arg, { ...type, ...(given && { default: translate(given, new Map()) }) }];
  });
  return { type: "object", properties: Object.fromEntries(properties), required };
}

/** Every object that a function returns or stores in its result, as a pattern with a variable for each computed part. */
function repliesOf(node: FunctionNode): RecruitingTool["replies"] {
  const steps = ([...walk(node)] as StmtNode[]).filter(
    ({ nodeType }) => nodeType === "Return" || nodeType === "Assign",
  );
  return steps
    .toSorted((left, right) => left.lineno - right.lineno)
    .flatMap((step): RecruitingTool["replies"] => {
      const key =
        step.nodeType === "Assign" &&
        step.targets[0]?.nodeType === "Subscript" &&
        stringLiteral(step.targets[0].slice);
      if (key) return [{ object: [[key, pattern(step.value, key)]] }];
      const reply = step.nodeType === "Return" && step.value ? pattern(step.value, "") : null;
      return reply && typeof reply === "object" && "object" in reply ? [reply] : [];
    });
}

/** A computed part becomes a variable named after its key; inside an f-string, after its key and its place. */
function pattern(node: ExprNode, key: string): Expression {
  if (node.nodeType === "Constant") return node.value as Expression;
  if (node.nodeType === "Dict") {
    const keys = node.keys.map((name) => stringLiteral(name ?? undefined) ?? "");
    return { object: node.values.map((value, at) => [keys[at] as string, pattern(value, keys[at] as string)]) };
  }
  if (node.nodeType === "Call" && node.args.length === 0 && /^[A-Z]/.test(dottedName(node.func))) {
    return { object: node.keywords.map(({ arg, value }) => [arg ?? "", pattern(value, arg ?? "")]) };
  }
  if (node.nodeType === "JoinedStr") {
    let place = 0;
    return {
      call: "join",
      with: ["", node.values.map((part) => stringLiteral(part) ?? { var: `${key}.${place++}` })],
    };
  }
  const items = node.nodeType === "List" ? node.elts.map((item) => pattern(item, key)) : undefined;
  return items && !JSON.stringify(items).includes('{"var":') ? items : { var: key };
}
