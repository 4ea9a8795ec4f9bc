// What the pipeline makes a domain from. The starter's sources are written; `generate` derives them.
import type { CatalogParameter } from "../../formats/catalog.js";

export type Cell = string | number;
export type Scope = Record<string, Cell>;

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

export interface DomainSource {
  domain: string;
  origin: string;
  parameters: Record<string, ParameterSource>;
  tools: ToolSource[];
  chains: Partial<Record<2 | 3 | 4, ChainTemplate[]>>;
  /** How many tasks each template of a capability gives, at most. */
  uses: Record<number, number>;
}
