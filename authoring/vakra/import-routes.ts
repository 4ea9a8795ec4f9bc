import { existsSync } from "node:fs";
import { join } from "node:path";
import type { CatalogTool } from "../../formats/catalog.js";
import { InputError } from "../../util/errors.js";
import { dottedName, type ImportProblem, parsePython, Unsupported } from "./python-source.js";
import { readHandler, routeOf } from "./read-handler.js";

const REST_FOLDER = join("environment", "m3", "rest");

export interface RouteModule {
  tools: CatalogTool[];
  /** How many endpoints the module declares, understood or not. */
  endpoints: number;
  problems: ImportProblem[];
}

/** The domains that VAKRA's app mounts, in its order. Its other route modules are never served. */
export function mountedDomains(checkout: string): string[] {
  const path = join(checkout, REST_FOLDER, "app.py");
  if (!existsSync(path)) {
    throw new InputError(
      `${checkout} is not a VAKRA checkout: it has no ${join(REST_FOLDER, "app.py")}.`,
      "Name the top folder of a clone of IBM/vakra.",
    );
  }
  try {
    return parsePython(path).body.flatMap((step) => {
      const call = step.nodeType === "Expr" && step.value.nodeType === "Call" ? step.value : undefined;
      return call && dottedName(call.func) === "app.include_router"
        ? dottedName(call.args[0]).replace(/\..*/, "")
        : [];
    });
  } catch (error) {
    throw error instanceof Unsupported
      ? new InputError(`${path}:${error.line}: ${error.message}.`, "Restore the file.")
      : error;
  }
}

/** Reads the endpoints of one domain. What it cannot understand is listed, never dropped silently. */
export function readRouteModule(checkout: string, domain: string): RouteModule & { readable: boolean } {
  const file = join(checkout, REST_FOLDER, "server", `${domain}.py`);
  const module: RouteModule = { tools: [], endpoints: 0, problems: [] };
  const noteProblem = (error: unknown, subject = ""): void => {
    if (!(error instanceof Unsupported || error instanceof InputError)) throw error;
    module.problems.push({
      file,
      line: error instanceof Unsupported ? error.line : 1,
      reason: subject + error.message,
    });
  };
  try {
    for (const node of parsePython(file).body) {
      if (node.nodeType !== "FunctionDef" && node.nodeType !== "AsyncFunctionDef") continue;
      const route = routeOf(node);
      if (!route) continue;
      module.endpoints++;
      try {
        module.tools.push(readHandler(domain, node, route));
      } catch (error) {
        noteProblem(error, `${node.name}: `);
      }
    }
    return { ...module, readable: true };
  } catch (error) {
    noteProblem(error);
    return { ...module, readable: false };
  }
}
