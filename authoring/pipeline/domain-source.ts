// What the pipeline makes a domain from. The starter's sources are written; `generate` derives them.

import type { Aggregation } from "../../environment/tables/aggregate.js";
import type { Condition } from "../../environment/tables/filter.js";
import type { TableSource } from "../../environment/tables/load-table.js";
import type { CatalogParameter } from "../../formats/catalog.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import type { Passage } from "../../formats/vakra/documents.js";
import type { ToolStyle } from "../../formats/vakra/universes.js";
import type { Cell, Scope } from "./cell.js";
import type { Draft } from "./draft.js";

/** A name that tools and questions share, such as `team_name`. */
export interface ParameterSource extends Pick<CatalogParameter, "type" | "description"> {
  /** The values that questions draw from: a list, or a query of one column. */
  values?: Cell[] | string;
  /** Values that stand for more than one thing, and that no task may rest on. */
  namesakes?: Cell[] | string;
}

export interface ToolSource {
  name: string;
  description: string;
  /** With `:name` for each parameter. */
  sql: string;
  fetch: "one" | "all";
  /** Parameters of its own, which go before the domain's. */
  parameters?: Record<string, ParameterSource>;
  /** The result's keys. The default is the statement's column names. */
  columns?: string[];
  /** The model that wrote the description. */
  modelWritten?: string;
}

/** One call of a chain. Each parameter takes the variable of its own name, unless `from` names another. */
export interface Step {
  name: string;
  from?: Record<string, string>;
}

export interface TurnTemplate {
  /** With `{name}` for each variable. */
  ask: string;
  steps: Step[];
  /** The columns of the last result that the question asks for. The default is all. */
  answer?: string[];
}

export interface Template {
  /** Values that belong together: rows, or a query. Other variables are drawn one by one. */
  pick?: Scope[] | string;
}

export interface ChainTemplate extends Template {
  /** The last turn is the task; those before it are its dialogue. */
  turns: TurnTemplate[];
  /** A second route to the last turn's answer, so that a policy can rule one of the two out. */
  otherRoute?: Step[];
}

/** One step of a capability 1 chain. It becomes a call in whichever tool set the task gets. */
export type TableStep =
  /** `value` is a literal, or a wording such as `{season}` or `%{name}%`. */
  | { op: "where"; column: string; condition: Condition; value: Cell | null }
  | { op: "sort"; column: string; ascending: boolean }
  | { op: "top"; column: string; count: number }
  | { op: "list"; column: string }
  | { op: Aggregation; column: string; distinct?: boolean }
  | { op: "year" | "month" | "abs"; column: string }
  | { op: "substring"; column: string; start: number; end: number }
  /** Goes back to the table after so many calls; 0 is the starting table. */
  | { op: "from"; call: number }
  /** Stacks the table that `from` left with the current one. */
  | { op: "stack" }
  /** Works on the last two numbers, or on the last number and `by`. */
  | { op: "add" | "subtract" | "multiply" | "divide"; by?: number };

export interface TableTemplate extends Template {
  ask: string;
  table: TableSource;
  steps: TableStep[];
  /** The tool set. By default each task draws one. */
  style?: ToolStyle;
}

/** Passages written from rows, and the searches that find a row's facts again. */
export interface DocumentSource {
  name: string;
  rows: Scope[] | string;
  /** Wordings; each row gets one of them. */
  text: string[];
  searches: Record<string, { ask: string; gives: string }>;
}

export interface DomainSource {
  domain: string;
  origin: string;
  parameters: Record<string, ParameterSource>;
  tools: ToolSource[];
  chains: Partial<Record<2 | 3 | 4, ChainTemplate[]>>;
  tableChains: TableTemplate[];
  /** What the domain is about, as a policy would put it. */
  topic: string;
  /** What it is not about, for policies that must not apply. */
  otherTopics?: string[];
  documents: DocumentSource[];
  /** Passages that no task needs, but that a search must get past. */
  otherPassages?: Passage[];
  /** The collections that capability 4 offers. The default is the domain's own. */
  retrievers?: string[];
  /** How many tasks each template of a capability gives, at most. */
  uses: Record<number, number>;
  /** How many of the drawn tasks a capability keeps, at most. */
  mostTasks?: number;
  /** Tasks that need no drawing, such as a team's own questions. */
  ready?: Partial<Record<Capability, Draft[]>>;
  /** Rewords the drawn tasks before they are written. */
  reword?(drafts: Draft[]): Promise<Draft[]>;
}
