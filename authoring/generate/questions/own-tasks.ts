import type { Database } from "better-sqlite3";
import { messageOf } from "../../../util/errors.js";
import { isRecord, parseJson, sha256 } from "../../../util/json.js";
import type { Cell } from "../../pipeline/cell.js";
import { type CompiledTool, compileTool } from "../../pipeline/compile-tool.js";
import type { ToolSource } from "../../pipeline/domain-source.js";
import type { Draft } from "../../pipeline/draft.js";
import { mentions } from "../../pipeline/wording.js";
import { Names } from "../profile/names.js";
import { type LimitedQueries, Unusable } from "../source/limited-query.js";
import { describeSql } from "./describe-sql.js";
import { liftLiterals } from "./lift-literals.js";
import type { Pair } from "./read-pairs.js";
import { withPlainStrings } from "./syntax.js";

export interface SkippedPair {
  label: string;
  question: string;
  reason: string;
}

export interface OwnTasks {
  tools: ToolSource[];
  drafts: Draft[];
  /** The pair behind each draft. */
  pairs: Map<Draft, Pair>;
  skipped: SkippedPair[];
}

export interface PairContext {
  database: Database;
  queries: LimitedQueries;
  /** In lower case, the source's tables and columns. Excluded ones count, or they would be taken for strings. */
  knownNames: Set<string>;
  toolNames: Names;
  isUnsteady(sql: string): boolean;
}

const MAX_OWN_ROWS = 10_000;

/** Makes a tool of each shape of SQL, and a capability 2 task of each pair. */
export async function ownTasks(pairs: Pair[], context: PairContext): Promise<OwnTasks> {
  const tools = new Map<string, ToolSource>();
  const asked = new Map<string, string>();
  const made: Omit<OwnTasks, "tools"> = { drafts: [], pairs: new Map(), skipped: [] };
  for (const pair of pairs) {
    const { label, question } = pair;
    try {
      if (!question || !pair.sql) throw new Unusable(`it has no ${question ? "SQL" : "question"}`);
      const earlier = asked.get(question.toLowerCase());
      if (earlier) throw new Unusable(`it asks the same as ${earlier}`);
      const draft = await draftOf(pair, tools, context);
      asked.set(question.toLowerCase(), label);
      made.drafts.push(draft);
      made.pairs.set(draft, pair);
    } catch (error) {
      if (!(error instanceof Unusable)) throw error;
      made.skipped.push({ label, question, reason: error.message });
    }
  }
  return { ...made, tools: [...tools.values()] };
}

async function draftOf(pair: Pair, tools: Map<string, ToolSource>, context: PairContext): Promise<Draft> {
  const { database, queries } = context;
  const sql = withPlainStrings(pair.sql, context.knownNames);
  if (context.isUnsteady(sql)) throw new Unusable("its result depends on the clock or on chance");
  const rows = parseJson(await queries.rows(sql)) as (Cell | null)[][];
  if (rows.flat().every((cell) => String(cell ?? "").trim() === ""))
    throw new Unusable("its SQL returns nothing");
  if (rows.length > MAX_OWN_ROWS)
    throw new Unusable(`its SQL returns ${rows.length} rows, over the limit of ${MAX_OWN_ROWS}`);

  const lifted = liftLiterals(sql);
  const { args, parameters, shape } = lifted;
  const known = tools.get(shape);
  const source: ToolSource = known ?? { ...describeSql(lifted), sql: lifted.sql, parameters, fetch: "all" };
  let tool: CompiledTool;
  try {
    const keys = new Names();
    source.columns ??= compileTool(database, source, {}).columns.map((column) => keys.claim(column));
    tool = compileTool(database, source, {});
  } catch (error) {
    throw new Unusable(`it fails with parameters in place of its values: ${messageOf(error)}`);
  }
  const response = await queries.call(tool, args);
  if (JSON.stringify(rowsIn(response)) !== JSON.stringify(rows))
    throw new Unusable("it returns other rows with parameters in place of its values");
  if (!known) tools.set(shape, { ...source, name: context.toolNames.claim(source.name) });
  const call = { name: (tools.get(shape) as ToolSource).name, arguments: args };
  // An agent cannot guess that "active" is stored as 2, and BIRD's evidence says so.
  const needsHint = pair.evidence && Object.values(args).some((value) => !mentions(pair.question, value));
  return {
    template: `own-${sha256(shape).slice(0, 10)}`,
    turns: [{ query: pair.question, answer: rows as Cell[][], calls: [call], responses: [response] }],
    ...(needsHint && { instructions: `Hint: ${pair.evidence}`, policy: {} }),
  };
}

/** A result has one key, whose list holds cells or records. */
function rowsIn(response: string): unknown[][] {
  const [items = []] = Object.values(parseJson(response) as Record<string, unknown[]>);
  return items.map((item) => (isRecord(item) ? Object.values(item) : [item]));
}
