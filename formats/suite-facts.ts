/** What the engine may know of a suite from a stored file alone, without opening the suite. */
export interface SuiteFacts {
  /** For folders and ids: `capability_2`, or the suite's name. */
  id: string;
  /** Within a sentence: "capability 2", or "suite notes". */
  label: string;
  /** As a heading: "Capability 2 (tool selection)", or "Suite notes". */
  title: string;
  /** On a tab, or in a list of choices: "2: tool selection", or "notes". */
  shortTitle: string;
  /** Its column on a leaderboard. */
  column: { key: string; title: string };
  /** Its folder within a run of several. */
  folder: string;
  /** The flag that chooses it. */
  flag: string;
  /** What a remote agent is told of every task. Anything finer would tell something of the gold. */
  difficulty: "easy" | "medium" | "hard";
  /** One call's result is often the next call's argument. */
  isMultiHop: boolean;
  hasDocuments: boolean;
  /** Its tools only read, so a task is always a question, and no state is checked. */
  isReadOnly: boolean;
  /** Loading a task's starting table takes one tool call, which is not the agent's. */
  startsWithTable: boolean;
  /** A task's instructions are always a policy on which tools may be used. */
  hasPolicies: boolean;
  /** Gold always gives the answer and the calls, so an empty one means that there is none, not that it is left open. */
  hasFullGold: boolean;
  /** The checks that can fail any of its tasks, in order. Absent where each task has checks of its own. */
  decidingChecks?: readonly string[];
  /** Whether a tool searches documents. Such a tool is on every shortlist. */
  isRetriever(toolName: string): boolean;
  /** The names of the files beside the journal that hold a domain's tasks in the suite's own format. */
  exportedFiles(domain: string): string[];
}
