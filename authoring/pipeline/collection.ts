import { searchIndex, writeIndex } from "../../environment/retrieval/keyword-index.js";
import { DEFAULT_RESULTS } from "../../environment/retrieval/retriever-tools.js";
import type { Passage } from "../../formats/vakra/documents.js";
import type { Random } from "../../util/random.js";
import { Database } from "../../util/sqlite.js";
import type { Cell, Scope } from "./cell.js";
import type { Action } from "./chain-drafts.js";
import type { DomainSource } from "./domain-source.js";
import { Rejection } from "./draft.js";
import { fill, mentions, variablesIn } from "./wording.js";

/** A domain's passages, and the searches that templates can use as steps. */
export class Collection {
  readonly passages: Passage[] = [];
  readonly searches = new Map<string, Action>();
  private readonly index = new Database(":memory:");

  constructor(database: Database, source: DomainSource, random: Random) {
    for (const { name, rows: given, text, searches } of source.documents) {
      const rows = typeof given === "string" ? (database.prepare(given).all() as Scope[]) : given;
      const written = rows.map((row, at) => ({
        row,
        passage: { id: `${name}-${at + 1}`, text: fill(random.pick(text), row) },
      }));
      for (const { passage } of written) this.passages.push(passage);
      for (const [step, search] of Object.entries(searches)) {
        this.searches.set(step, this.action(`query_${source.domain}`, search, written));
      }
    }
    for (const passage of source.otherPassages ?? []) this.passages.push(passage);
    writeIndex(this.index, this.passages);
  }

  /** Whether a search for the question turns up the value, so that the documents could answer it. */
  mayAnswer(question: string, value: Cell): boolean {
    return searchIndex(this.index, question, 3 * DEFAULT_RESULTS).some(({ text }) => mentions(text, value));
  }

  close(): void {
    this.index.close();
  }

  private action(
    tool: string,
    { ask, gives }: { ask: string; gives: string },
    written: { row: Scope; passage: Passage }[],
  ): Action {
    const inputs = variablesIn(ask);
    return {
      inputs,
      run: (args) => {
        const [match, rival] = written.filter(({ row }) => inputs.every((input) => row[input] === args[input]));
        const value = match?.row[gives];
        if (!match || value == null || !mentions(match.passage.text, value)) throw new Rejection("empty");
        if (rival) throw new Rejection("namesake");
        const question = fill(ask, args);
        const hits = searchIndex(this.index, question, DEFAULT_RESULTS);
        const passage = match.passage.id;
        if (!hits.some(({ metadata }) => metadata.doc_id === passage)) throw new Rejection("not retrieved");
        return {
          call: { name: tool, arguments: { question } },
          // VAKRA's evaluator reads a search's stored result as a list of hits.
          response: hits.map(({ id, text }) => ({ id, text })),
          columns: [gives],
          rows: [[value]],
          passage,
        };
      },
    };
  }
}
