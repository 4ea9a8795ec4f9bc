import { InputError, sample } from "../../../util/errors.js";
import { readRows } from "../../../util/row-file.js";

export interface Pair {
  /** Where it stands in the file. */
  label: string;
  question: string;
  sql: string;
  /** BIRD's note on what the question's terms mean. */
  evidence: string;
}

const QUESTION_FIELDS = ["question", "prompt", "utterance"];
/** BIRD's name comes first. Spider has `query`, and keeps a parse tree under `sql`. */
const SQL_FIELDS = ["sql", "query", "gold_sql"];

/** The pairs of a file. Where it covers several databases, only those whose `db_id` is one of `names`. */
export function readPairs(path: string, names: string[]): { pairs: Pair[]; others: number } {
  const rows = readRows(path).map(({ label, fields }) => {
    const text = (keys: string[]): string =>
      keys
        .map((key) => fields[key])
        .find((value): value is string => typeof value === "string")
        ?.trim() ?? "";
    return {
      label,
      question: text(QUESTION_FIELDS),
      sql: text(SQL_FIELDS),
      evidence: text(["evidence"]),
      database: text(["db_id"]).toLowerCase(),
    };
  });
  if (!rows.some(({ question, sql }) => question && sql))
    throw new InputError(
      `${path} has no record with both a question and its SQL.`,
      'Name the fields "question" and "sql".',
    );
  const databases = [...new Set(rows.map(({ database }) => database).filter(Boolean))];
  const wanted =
    databases.length > 1
      ? databases.find((id) => names.some((name) => name.toLowerCase() === id))
      : databases[0];
  if (databases.length > 1 && !wanted)
    throw new InputError(
      `${path} has questions on ${sample(databases)}, but none on "${names[0]}".`,
      "Give the db_id with --domain.",
    );
  const pairs = rows.filter(({ database }) => !database || database === wanted);
  return { pairs, others: rows.length - pairs.length };
}
