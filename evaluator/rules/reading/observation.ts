import type { ToolCall } from "../../../formats/tools.js";

/** A successful call and the values that it gave, without handle names, types, ids or distances. */
export interface Observation extends ToolCall {
  data: unknown;
  /** The tool's own account of what it returns. */
  description?: string;
  /** The words by which the domain's tools are named for what they return. */
  measures?: ReadonlySet<string>;
  /** A retriever's hits, by document id. */
  passages?: string[];
}
