// A tool's description and its questions are worded apart on purpose, so that no question quotes its tool.
import { quoteName } from "../../../util/sql-text.js";
import type { Field } from "../profile/fields.js";
import type { Plan } from "./plan.js";

/** A plan before its SQL is put together. */
export interface Sketch extends Pick<Plan, "family" | "inputs" | "reads" | "asks" | "gives" | "pick"> {
  name: string;
  does: string;
  select: string;
  /** In place of an equality for each input. */
  where?: string;
  tail?: string;
  fetch?: "all";
}

export const column = ({ sql, variable }: Field): string => `${sql} AS ${quoteName(variable)}`;
export const by = (inputs: Field[]): string => `by ${inputs.map(({ words }) => words).join(" and ")}`;
export const given = (inputs: Field[]): string =>
  inputs.map(({ words, variable }) => `${words} \`${variable}\``).join(" and ");
export const whose = (inputs: Field[]): string =>
  inputs.map(({ words }, at) => `whose ${words} is <${at}>`).join(" and ");

export const equality = ({ sql, variable }: Field): string => `${sql} = :${variable}`;
