import type { Database } from "better-sqlite3";

export const CANDIDATE_COLUMNS = [
  "requisition_id",
  "requisition_template_id",
  "department",
  "seniority_level",
  "source_name",
  "skills",
  "applied_at",
  "hire_date",
  "reviewed",
  "sla_met",
  "interviewed",
  "offer_extended",
  "offer_accepted",
  "hired",
] as const;

export type Flag = "reviewed" | "sla_met" | "interviewed" | "offer_extended" | "offer_accepted" | "hired";

export interface Candidate extends Record<Flag | "applied_at" | "hire_date", number> {
  requisition_id: string;
  requisition_template_id: string | null;
  department: string;
  seniority_level: string;
  source_name: string;
  skills: string[];
}

/** The recruiting domain's one table. Each read goes through an index, so none needs a time limit. */
export class Candidates {
  private readonly distinctValues = new Map<string, string[]>();

  constructor(private readonly database: Database) {}

  of(requisition: string): Candidate[] {
    return this.where("requisition_id = ?", requisition);
  }

  /** The candidates of requisitions with the same template, or failing that the same department and seniority. */
  peersOf({ requisition_template_id: template, department, seniority_level }: Candidate): Candidate[] {
    const alike = template?.trim() ? this.where("requisition_template_id = ?", template) : [];
    return requisitionCount(alike) >= 2
      ? alike
      : this.where("department = ? AND seniority_level = ?", department, seniority_level);
  }

  /** In the order of first appearance. */
  distinct(column: "requisition_id" | "source_name"): string[] {
    const query = `SELECT ${column} FROM candidates GROUP BY 1 ORDER BY MIN(rowid)`;
    const values = this.distinctValues.get(column) ?? (this.database.prepare(query).pluck().all() as string[]);
    this.distinctValues.set(column, values);
    return values;
  }

  close(): void {
    this.database.close();
  }

  cannedRecords(): string {
    return this.database.prepare("SELECT text FROM canned").pluck().get() as string;
  }

  private where(condition: string, ...values: string[]): Candidate[] {
    const rows = this.database
      .prepare(`SELECT * FROM candidates WHERE ${condition} ORDER BY rowid`)
      .all(values) as Candidate[];
    // Skills are stored as the text of a Python list.
    const listed = (text: unknown): string[] =>
      [...String(text ?? "").matchAll(/'([^']*)'|"([^"]*)"/g)].map((match) => match[1] ?? match[2] ?? "");
    return rows.map((row) => ({ ...row, skills: listed(row.skills) }));
  }
}

export const having = (candidates: Candidate[], flag: Flag): Candidate[] =>
  candidates.filter((candidate) => candidate[flag]);

export const tally = (candidates: Candidate[], flag: Flag): bigint => BigInt(having(candidates, flag).length);

/** The share that has the flag; 0 of none. */
export const share = (candidates: Candidate[], flag: Flag): number =>
  having(candidates, flag).length / (candidates.length || 1);

export const requisitionCount = (candidates: Candidate[]): number =>
  new Set(candidates.map(({ requisition_id }) => requisition_id)).size;

/** Sorted by the source's name. */
export function bySource(candidates: Candidate[]): [source: string, candidates: Candidate[]][] {
  const sources = [...new Set(candidates.map(({ source_name }) => source_name))].sort();
  return sources.map((source) => [source, candidates.filter(({ source_name }) => source_name === source)]);
}
