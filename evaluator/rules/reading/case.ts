import type { Evidence } from "./evidence.js";
import type { GoldTable, Value } from "./values.js";

export interface Case {
  question: string;
  /** The task's policy and the dialogue's earlier questions, whose words an answer may repeat. */
  earlierQuestions?: string;
  gold: GoldTable;
  /** Other right answers, which are no rivals. */
  aliases?: Value[];
  answer: string;
  evidence: Evidence;
  /** The answers of the dialogue's earlier turns. */
  dialogue?: Evidence;
}
