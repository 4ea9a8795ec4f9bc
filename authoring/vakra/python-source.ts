import { type ExprNode, type Module, parse } from "py-ast";
import { messageOf } from "../../util/errors.js";
import { readTextFile } from "../../util/text-file.js";

/** Python that the importer does not understand. It is reported with its file and line. */
export class Unsupported extends Error {
  constructor(
    readonly line: number,
    reason: string,
  ) {
    super(reason);
  }
}

export interface ImportProblem {
  file: string;
  line: number;
  reason: string;
}

/** Parses a Python file into a syntax tree. Nothing in it is ever run. */
export function parsePython(path: string): Module {
  const source = readTextFile(path).replace(/\r\n?/g, "\n");
  try {
    return parse(source);
  } catch (error) {
    throw new Unsupported(
      (error as { lineno?: number }).lineno ?? 1,
      `this is not valid Python: ${messageOf(error)}`,
    );
  }
}

/** `a.b.c` for a chain of names, and "" for anything else. */
export function dottedName(node: ExprNode | undefined): string {
  if (node?.nodeType === "Name") return node.id;
  return node?.nodeType === "Attribute" && dottedName(node.value)
    ? `${dottedName(node.value)}.${node.attr}`
    : "";
}

export function stringLiteral(node: ExprNode | undefined): string | undefined {
  return node?.nodeType === "Constant" && typeof node.value === "string" ? node.value : undefined;
}

export function keywordOf(call: ExprNode & { nodeType: "Call" }, name: string): ExprNode | undefined {
  return call.keywords.find(({ arg }) => arg === name)?.value;
}
