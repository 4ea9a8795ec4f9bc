import type { Cell, Scope } from "./cell.js";
import type { ChainTemplate, Step, TurnTemplate } from "./domain-source.js";
import { checkedAnswer, type DraftTurn, Rejection } from "./draft.js";
import type { StepResult } from "./sql-step.js";
import type { ValuePools } from "./value-pools.js";
import { fill, mentions, variablesIn } from "./wording.js";

/** What a step's name stands for: a tool, or a search of the documents. */
export interface Action {
  inputs: string[];
  run(args: Scope): StepResult;
}

export function drawnVariables({ turns }: ChainTemplate): string[] {
  return [...new Set(turns.flatMap(({ ask }) => variablesIn(ask)))];
}

/** Makes gold by running a template's calls. */
export class ChainDrafter {
  constructor(
    private readonly actions: Map<string, Action>,
    private readonly pools: ValuePools,
  ) {}

  /** A turn's calls can use only what a reader knows by then: the questions so far, and earlier answers. */
  draft(templates: readonly TurnTemplate[], drawn: Scope): DraftTurn[] {
    const known: Scope = {};
    let said = "";
    return templates.map((template) => {
      const query = fill(template.ask, drawn);
      for (const name of variablesIn(template.ask)) known[name] = drawn[name] as Cell;
      said += ` ${query}`;
      const results = this.runSteps(template.steps, { ...known }, said);
      const last = results.at(-1) as StepResult;
      const columns = template.answer ?? last.columns;
      const rows = last.rows.map((row) => columns.map((column) => row[last.columns.indexOf(column)]));
      const answer = checkedAnswer(rows, said);
      if (answer.length === 1) Object.assign(known, toScope(columns, answer[0] as Cell[]));
      said += ` ${answer.flat().join(" ")}`;
      return {
        query,
        answer,
        calls: results.map(({ call }) => call),
        responses: results.map(({ response }) => response),
        passages: results.flatMap(({ passage }) => passage ?? []),
      };
    });
  }

  private runSteps(steps: readonly Step[], scope: Scope, said: string): StepResult[] {
    const found = new Set<string>();
    return steps.map(({ name, from = {} }, position) => {
      const action = this.actions.get(name);
      if (!action) throw new Error(`A template calls ${name}, which does not exist.`);
      const args: Scope = {};
      for (const input of action.inputs) {
        const variable = from[input] ?? input;
        const value = scope[variable];
        if (value === undefined) throw new Error(`Nothing gives ${name} its ${input}, after "${said.trim()}".`);
        if (value === null) throw new Rejection("empty");
        if (this.pools.isNamesake(input, value)) throw new Rejection("namesake");
        // A hop that the question already spells out is no hop.
        if (found.has(variable) && mentions(said, value)) throw new Rejection("given away");
        args[input] = value;
      }
      const result = action.run(args);
      if (position === steps.length - 1) return result;
      if (result.rows.length > 1) throw new Rejection("tie");
      Object.assign(scope, toScope(result.columns, result.rows[0] as Cell[]));
      for (const column of result.columns) found.add(column);
      return result;
    });
  }
}

function toScope(columns: readonly string[], row: readonly Cell[]): Scope {
  return Object.fromEntries(columns.map((column, at) => [column, row[at] as Cell]));
}
