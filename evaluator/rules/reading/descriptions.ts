// What the results call the gold values: their columns, the tools that returned them, and the passages that hold them.
import { keysOf } from "../text/tokens.js";
import { type Evidence, type Fact, LONGEST_NAME } from "./evidence.js";
import type { Value } from "./values.js";

const MAX_DESCRIBED_VALUES = 20;

export function describe(
  values: readonly Value[],
  evidence: Evidence,
): { columns: string; description: string } {
  const { facts, observations } = evidence;
  const held = values.slice(0, MAX_DESCRIBED_VALUES).flatMap(({ id }) => facts.get(id) ?? []);
  const fields = held.flatMap((fact) => {
    const tool = observations[lastCallOf(fact)]?.name ?? "";
    return [...fact.fields].filter((field) => field.startsWith(tool));
  });
  const calls = new Set([...held.map(lastCallOf), observations.length - 1]);
  // In capability 1, each step names the column that it works on.
  const purposes = observations.map(({ name, description, arguments: args }, call) =>
    calls.has(call) ? [name, description, args.key_name].join(" ") : String(args.key_name ?? ""),
  );
  const sentences = passagesWith(values, evidence).flatMap((passage) =>
    passage.split(/(?<=[.!?]) /).filter((sentence) => hasPhraseOf(keysOf(sentence), values)),
  );
  return {
    columns: [...new Set(fields.map(columnOf))].join(" "),
    description: [...purposes, ...sentences].join("\n"),
  };
}

/** A number may also stand in an earlier table by chance, so the last call that returned a value speaks for it. */
const lastCallOf = ({ calls }: Fact): number => [...calls].at(-1) ?? 0;

function columnOf(field: string): string {
  const [_tool, ...path] = field.split(".");
  return path.findLast((part) => /^\p{L}/u.test(part)) ?? "";
}

/** The prose cells in which a value stands, where there is one value and it is no cell of its own. */
export function passagesWith(values: readonly Value[], { facts }: Evidence): string[] {
  if (values.length !== 1 || facts.has(values[0]?.id ?? "")) return [];
  return [...facts.values()]
    .filter(({ value }) => value.keys.length > LONGEST_NAME && hasPhraseOf(value.keys, values))
    .map(({ value }) => value.text);
}

function hasPhraseOf(keys: readonly string[], [value]: readonly Value[]): boolean {
  const forms = value ? [value.text, value.number?.toLocaleString("en-US") ?? value.text] : [];
  return forms.some((form) => ` ${keys.join(" ")} `.includes(` ${keysOf(form).join(" ")} `));
}
