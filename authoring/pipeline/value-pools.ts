import type { Database } from "better-sqlite3";
import type { Random } from "../../util/random.js";
import type { Cell, Scope } from "./cell.js";
import type { ParameterSource, Template } from "./domain-source.js";

/** `other_team_name` draws from the values of `team_name`. */
const OTHER = /^other_/;

/** The values that a domain's questions can be asked about. */
export class ValuePools {
  private readonly columns = new Map<Cell[] | string, Cell[]>();
  private readonly namesakes = new Map<Cell[] | string, Set<Cell>>();
  private readonly picks = new Map<string, Scope[]>();

  constructor(
    private readonly database: Database,
    private readonly parameters: Record<string, ParameterSource>,
  ) {}

  /** One value for each variable, or undefined when the draw is unusable. */
  draw(variables: readonly string[], { pick }: Template, random: Random): Scope | undefined {
    const picked = pick === undefined ? {} : random.pick(this.rows(pick));
    if (!picked) return undefined;
    const scope: Scope = {};
    for (const name of variables) {
      const value = picked[name] ?? this.drawOne(name, random);
      if (value === undefined || this.isNamesake(name, value)) return undefined;
      scope[name] = value;
    }
    const repeats = variables.some(
      (name) => OTHER.test(name) && scope[name] === scope[name.replace(OTHER, "")],
    );
    return repeats ? undefined : scope;
  }

  isNamesake(name: string, value: Cell): boolean {
    const namesakes = this.parameterOf(name)?.namesakes;
    if (namesakes === undefined) return false;
    const known = this.namesakes.get(namesakes) ?? new Set(this.column(namesakes));
    this.namesakes.set(namesakes, known);
    return known.has(value);
  }

  private drawOne(name: string, random: Random): Cell | undefined {
    const values = this.parameterOf(name)?.values;
    if (values === undefined) throw new Error(`The variable ${name} has no values to draw from.`);
    return random.pick(this.column(values));
  }

  private parameterOf(name: string): ParameterSource | undefined {
    return this.parameters[name] ?? this.parameters[name.replace(OTHER, "")];
  }

  private column(source: Cell[] | string): Cell[] {
    if (typeof source !== "string") return source;
    const cells = this.columns.get(source) ?? (this.database.prepare(source).pluck().all() as Cell[]);
    this.columns.set(source, cells);
    return cells;
  }

  private rows(source: Scope[] | string): Scope[] {
    if (typeof source !== "string") return source;
    const rows = this.picks.get(source) ?? (this.database.prepare(source).all() as Scope[]);
    this.picks.set(source, rows);
    return rows;
  }
}
