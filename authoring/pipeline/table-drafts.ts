import type { Database } from "better-sqlite3";
import { loadTable, type TableSource } from "../../environment/tables/load-table.js";
import { matchTexts } from "../../environment/tables/patterns.js";
import { cellsOf, seriesNamed, type Table } from "../../environment/tables/table.js";
import { TableSession } from "../../environment/tables/table-session.js";
import type { ToolArguments, ToolCall } from "../../formats/tools.js";
import type { ToolStyle } from "../../formats/vakra/universes.js";
import { parseJson } from "../../util/json.js";
import type { Scope } from "./cell.js";
import type { TableStep, TableTemplate } from "./domain-source.js";
import { checkedAnswer, type Draft, MAX_ANSWER_ROWS, Rejection } from "./draft.js";
import { plainCell } from "./sql-step.js";
import { tableCall } from "./table-calls.js";
import { fill } from "./wording.js";

/** Slot filling shows no more than a peek's three values, so no answer there can be longer. */
const PEEKED_VALUES = 3;
/** A getter returns a whole column, which must fit what a model is shown. */
const MAX_GOTTEN_ROWS = 400;
const MAX_TRUNCATED_ITEMS = 25;

/** Makes capability 1 gold by running a template's steps on the real table tools. */
export class TableDrafter {
  private loaded?: { source: TableSource; table: Table };

  constructor(private readonly database: Database) {}

  async draft(template: TableTemplate, scope: Scope, style: ToolStyle): Promise<Omit<Draft, "template">> {
    const source = template.table;
    if (this.loaded?.source !== source) this.loaded = { source, table: loadTable(this.database, source) };
    const { table } = this.loaded;
    const universe = { server_type: style, ...source };
    const chain = new Chain(
      new TableSession({ universes: new Map([["", universe]]), load: () => table, match: matchTexts }),
      style,
      scope,
    );
    await chain.start();
    for (const step of template.steps) await chain.take(step);
    const query = fill(template.ask, scope);
    const answer = checkedAnswer(
      chain.answer.map((cell) => [cell]),
      query,
    );
    return { universe, turns: [{ query, answer, calls: chain.calls, responses: chain.responses }] };
  }
}

class Chain {
  readonly calls: ToolCall[] = [];
  readonly responses: string[] = [];
  answer: unknown[] = [];
  /** The current handle after each number of calls. */
  private readonly handles: string[] = [];
  private current = "";
  private left = "";
  private sortedBy = "";
  private readonly numbers: unknown[] = [];

  constructor(
    private readonly session: TableSession,
    private readonly style: ToolStyle,
    private readonly scope: Scope,
  ) {}

  async start(): Promise<void> {
    this.current = (parseJson((await this.session.call("get_data", {})).text) as { handle: string }).handle;
    this.handles.push(this.current);
  }

  async take(step: TableStep): Promise<void> {
    if (step.op === "from") [this.left, this.current] = [this.current, this.handles[step.call] ?? ""];
    else if (step.op === "stack")
      await this.call("concatenate_data", { data_label_1: this.left, data_label_2: this.current });
    else if (!("column" in step)) {
      const [input_1, input_2] =
        step.by === undefined ? this.numbers.splice(-2) : [this.numbers.pop(), step.by];
      await this.call("Calculator", { input_1, input_2, operation: step.op });
    } else if (step.op === "top") await this.takeTop(step.column, step.count);
    else if (step.op === "list") await this.takeDistinct(step.column);
    else {
      if (step.op === "sort") this.sortedBy = step.column;
      const { name, arguments: args } = tableCall(step, this.style, this.scope);
      await this.call(name, { data_label: this.current, ...args });
    }
  }

  private async takeTop(column: string, count: number): Promise<void> {
    const keys = this.cells(this.sortedBy, count + 1);
    // With no row left over there was nothing to choose between.
    if (keys.length <= count || keys.slice(0, count).some((key) => key === null || Number.isNaN(key)))
      throw new Rejection("empty");
    if (new Set(keys).size < keys.length) throw new Rejection("tie");
    const answer = this.cells(column, count);
    const all = await this.read(column, { limit: count });
    if (Array.isArray(all) && all.length <= MAX_TRUNCATED_ITEMS)
      await this.call("truncate", { truncate_array: all, n: count });
    this.answer = answer;
  }

  private async takeDistinct(column: string): Promise<void> {
    const answer = [...new Set(this.cells(column, MAX_GOTTEN_ROWS + 1))];
    if (answer.length > (this.style === "selection" ? MAX_ANSWER_ROWS : PEEKED_VALUES))
      throw new Rejection("too long");
    const all = await this.read(column, { distinct: true });
    const hasRepeats = Array.isArray(all) && all.length > answer.length && all.length <= MAX_TRUNCATED_ITEMS;
    if (hasRepeats) await this.call("select_unique_values", { unique_array: all });
    this.answer = answer;
  }

  private read(column: string, options: ToolArguments): Promise<unknown> {
    if (this.table.length > MAX_GOTTEN_ROWS && (this.style === "selection" || options.distinct))
      throw new Rejection("too long");
    if (this.style === "selection") return this.call(`get_${column}s`, { data_label: this.current });
    return this.call("retrieve_data", { data_label: this.current, key_name: column, ...options });
  }

  private get table(): Table {
    return this.session.table(this.current) as Table;
  }

  private cells(column: string, most: number): unknown[] {
    return cellsOf(seriesNamed(this.table, column), Math.min(most, this.table.length)).map(plainCell);
  }

  private async call(name: string, args: ToolArguments): Promise<unknown> {
    const { text, isError } = await this.session.call(name, args);
    if (isError) throw new Rejection("failed call");
    const result = text === "nan" ? null : parseJson(text);
    const { handle, num_records } = (result ?? {}) as { handle?: string; num_records?: number };
    if (result === null || num_records === 0) throw new Rejection("empty");
    if (handle) this.current = handle;
    else if (typeof result === "number") this.answer = [this.numbers[this.numbers.push(result) - 1]];
    this.handles.push(this.current);
    this.calls.push({ name, arguments: args });
    this.responses.push(text);
    return result;
  }
}
