import type { PythonValue } from "../../util/python-json.js";
import type { Candidate, Candidates } from "./candidates.js";

export type Fields = Record<string, PythonValue>;

/** One call to a recruiting tool, about a requisition that exists. */
export interface Inquiry {
  args: Fields;
  table: Candidates;
  own: Candidate[];
  peers: Candidate[];
  /** How often this tool has been called in the session, this call included. */
  callNumber: number;
  /** The imported reply that has this key, filled with these fields, the arguments and the job's id. */
  reply(key: string, fields?: Fields): Map<string, PythonValue>;
}

export interface Analysis {
  /** Runs before the requisition is looked up. A value that it returns is the result. */
  before?(inquiry: Pick<Inquiry, "callNumber" | "reply"> & { random(): number }): PythonValue | undefined;
  run?(inquiry: Inquiry): PythonValue;
}
