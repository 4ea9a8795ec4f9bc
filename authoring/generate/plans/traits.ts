// What a field is good for.
import type { Field } from "../profile/fields.js";

export const extremesOf = ({ role }: Field): [word: string, order: "DESC" | "ASC"][] => [
  [role === "measure" ? "largest" : "latest", "DESC"],
  [role === "measure" ? "smallest" : "earliest", "ASC"],
];

export const isOrdered = ({ role, isStored }: Field): boolean =>
  role === "measure" || role === "date" || (role === "year" && isStored);

/** Two fields of one column, such as a date and its year, make no question together. */
export const areApart = (left: Field, right: Field): boolean =>
  left.variable !== right.variable && (left.columns[0] !== right.columns[0] || left.path[0] !== right.path[0]);

export const isFilter = ({ role, distinct }: Field): boolean =>
  distinct > 1 && (role === "category" || role === "year");

export const isMeasure = ({ role }: Field): boolean => role === "measure";

/** Whether a value usually picks several rows. An average or a ranking of one row is only a look-up. */
export const formsGroups = ({ filled, distinct }: Field): boolean => filled >= 2 * distinct;

/** A sum of ages or of ranks means nothing. */
export const addsUp = ({ words }: Field): boolean =>
  !/\b(age|rank|rating|rate|ratio|percent|percentage|average|height|weight|score|level|temperature|value)\b/.test(
    words,
  );
