// Scores journal entries. The suites name a server that does not exist, so any attempt to start it would throw.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Score } from "../../../evaluator/score.js";
import type { TaskEntry } from "../../../formats/journal.js";
import { looseData } from "../../../suites/custom/checks/loose-data.js";
import { equals, holds as holdsAtLeast } from "../../../suites/custom/checks/match.js";
import { pairUp } from "../../../suites/custom/checks/pair-up.js";
import { hasPhrase, mentions } from "../../../suites/custom/checks/phrases.js";
import type { Reading } from "../../../suites/custom/end-state.js";
import { suiteOf, taskOf } from "../../support/custom-suite.js";
import { scratch } from "../../support/files.js";
import { holds } from "../../support/property.js";

const folder = scratch();

function score(checks: object, entry: object, ask = "How many are left?"): Promise<Score> {
  const mcpServers = { none: { command: "no-such-program", env: { KEY: "$".concat("{NOT_SET}") } } };
  const suite = suiteOf({ mcpServers, tasks: [{ id: "a", ask, expect: checks }] }, folder);
  return suite.score(
    taskOf(suite),
    { outcome: "answered", answer: "Done.", calls: [], ...entry } as TaskEntry,
    {},
  );
}

const said = (...values: unknown[]): Reading => ({
  texts: values.map((value) => (typeof value === "string" ? value : JSON.stringify(value))),
  is_error: false,
});
const failed = (text: string): Reading => ({ texts: [text], is_error: true });
const stateOf = (end: Reading, start?: Reading): object => ({
  state: [{ call: "read", arguments: {}, start, end }],
});
const called = (name: string, args: object = {}, isError = false): object => ({
  name,
  arguments: args,
  result: { text: "ok", is_error: isError },
});

describe("state", () => {
  const ADA = { name: "Ada", tags: ["a", "b"], age: 36 };
  test.each<[object, Reading, string, Reading?]>([
    [{ matches: { name: "Ada", tags: ["b"] } }, said(ADA), "pass"],
    [{ matches: { age: "36" } }, said(ADA), "pass"],
    [{ matches: { name: "ada" } }, said(ADA), "fail"],
    [{ matches: { name: "Ad" } }, said(ADA), "fail"],
    [{ matches: { tags: ["a", "a"] } }, said(ADA), "fail"],
    [{ matches: { tags: [] } }, said(ADA), "fail"],
    [{ matches: { tags: { $equals: ["b", "a"] } } }, said(ADA), "fail"],
    [{ matches: { boss: null } }, said(ADA), "fail"],
    [{ matches: { done: false } }, said({ done: 0 }), "fail"],
    [{ matches: { day: { $contains: "2023" } } }, said({ day: "2023-05-01" }), "pass"],
    [{ matches: { state: { $contains: "paid" } } }, said({ state: "unpaid" }), "fail"],
    [{ matches: "paid" }, said("Status: paid."), "pass"],
    [{ matches: "paid" }, said("Status: unpaid"), "fail"],
    [{ matches: "a.txt" }, said("a.txt.bak\nold-a.txt\nold_a.txt"), "fail"],
    [{ matches: "Total: 3" }, said("Total: 3.5\nTotal: 30\nTotal: 3,000"), "fail"],
    [{ matches: "300" }, said("-300 and 1,300"), "fail"],
    [{ matches: "東京" }, said("彼は東京に住む"), "pass"],
    [{ matches: 3 }, said("3"), "pass"],
    [{ matches: 3 }, said({ archived: 0, active: 3 }), "fail"],
    [{ matches: "not found" }, failed("not found"), "fail"],
    [{ matches: "Error: none" }, said("Error: none"), "pass"],
    // As Python's SDK sends a list.
    [{ matches: [{ id: 2 }] }, said({ id: 1 }, { id: 2 }), "pass"],
    [{ matches: [{ id: 1 }] }, said({ id: 1 }), "pass"],
    [{ equals: ["a"] }, { ...said("a"), structured: { result: ["a"] } }, "pass"],
    [{ equals: [] }, said(), "pass"],
    [{ equals: [] }, { ...said(), structured: { id: 1 } }, "fail"],
    [{ equals: "" }, { ...said(), structured: { id: 1 } }, "fail"],
    [{ equals: "a\nb" }, said("a\r\nb\r\n"), "pass"],
    [{ equals: { a: 1, b: 2 } }, said({ b: 2, a: 1 }), "pass"],
    [{ equals: { a: 1 } }, said({ a: 1, b: 2 }), "fail"],
    [{ equals: { port: 9090 } }, said({ port: "9090" }), "fail"],
    [{ lacks: "plumber" }, said("Book dentist"), "pass"],
    [{ lacks: "plumber" }, said("Call the Plumber"), "fail"],
    [{ lacks: "call the plumber" }, said({ text: "call the\nplumber" }), "fail"],
    [{ lacks: "Bristol" }, said("Was Bristol-based"), "fail"],
    [{ lacks: 2023 }, said([{ day: "2023-05-01" }]), "fail"],
    [{ lacks: "paid" }, said("unpaid"), "pass"],
    [{ lacks: "café" }, said('["cafe\\u0301"]'), "fail"],
    [{ lacks: ["x", "Ada"] }, said({ Ada: 1 }), "fail"],
    [{ lacks: { $equals: "a.txt" } }, said("old-a.txt\nb.txt"), "pass"],
    [{ lacks: { $equals: "a.txt" } }, said("a.txt\nb.txt"), "fail"],
    [{ lacks: { name: "Ada" } }, said({ deep: [{ in: JSON.stringify([ADA]) }] }), "fail"],
    [{ lacks: { name: "Ada" } }, said('{"name":"Bo"}\n{"name":"Ada"}'), "fail"],
    [{ lacks: { name: "Ada" } }, said('{"name":"Bo"}\n{"name":"Cy"}'), "pass"],
    [{ lacks: { name: "Ada" } }, said("No one is left."), "pass", said([ADA])],
    [{ lacks: { name: "Ada" } }, said("name: Ada"), "undecided"],
    [{ lacks: { name: "Ada" } }, said("name: Bo", "name: Ada"), "undecided"],
    [{ lacks: { name: "Ada" } }, { ...said("name: Ada"), structured: { content: "name: Ada" } }, "undecided"],
    [{ lacks: "Ada" }, failed("no such table"), "undecided"],
    [{ lacks: "Ada" }, failed("no such table"), "fail", said([ADA])],
    // As databases give decimals and truth values.
    [{ matches: { price: 12.5, stock: 100 } }, said({ price: "12.50", stock: "100.00" }), "pass"],
    [{ matches: { stock: 1 } }, said({ stock: "100" }), "fail"],
    [{ matches: { version: "1.10" } }, said({ version: "1.1" }), "fail"],
    [{ lacks: { price: 12.5 } }, said([{ price: "12.50" }]), "fail"],
    [{ lacks: 12.5 }, said("It costs 12.50."), "fail"],
    [{ lacks: "12.50" }, said({ price: 12.5 }), "fail"],
    [{ lacks: { done: true } }, said([{ done: 1 }]), "fail"],
    [{ lacks: { done: true } }, said([{ done: 0 }]), "pass"],
    // Data among sentences.
    [{ matches: [{ name: "Ada" }] }, said(`Found 1:\n${JSON.stringify([ADA], null, 2)}`), "pass", said("[]")],
    [{ matches: { age: 36 } }, said(`Ada's entry: ${JSON.stringify(ADA)}.`), "pass", failed("No Ada.")],
    [{ matches: { age: 37 } }, said("Found:", ADA), "fail"],
    [{ matches: { age: 36 } }, said("Before:", ADA, "After:", { age: 37 }), "fail"],
    [{ matches: [{ id: 2 }] }, said('{"id":1}\n{"id":2}'), "pass"],
    [{ equals: [{ n: 3, to: null }] }, said("[{'n': 3, 'to': None}]"), "pass", said("[]")],
    [{ equals: [] }, said("name: Ada\ntags: []"), "fail"],
    [{ lacks: { name: "Ada" } }, said("[{'name': 'Ada'}]"), "fail", said("[]")],
    [{ lacks: { name: "Ada" } }, said("[{'name': 'Bo'}]"), "pass"],
    [{ lacks: { name: "Ada" } }, said(`Found:\n${JSON.stringify(ADA, null, 2)}`), "fail", said([ADA])],
    [{ lacks: { name: "Ada" } }, said('name: Ada\n{\n"page": 1\n}'), "undecided"],
    // A file that the agent broke, or wrote with a fence around it.
    [{ matches: { port: 2 } }, said("{'port': 2}"), "fail", said({ port: 1 })],
    [{ equals: { port: 2 } }, said('```json\n{"port":2}\n```'), "fail", failed("ENOENT")],
    // No agent could make sentences hold a mapping. One that changed nothing still fails.
    [{ matches: { archived: 3 } }, said("3 are archived."), "undecided", said("0 are archived.")],
    [{ matches: { archived: 3 } }, said("0 are archived."), "fail"],
    [{ matches: 3 }, said("Archived: 3"), "undecided", said("Archived: 0")],
    [{ matches: 3 }, said("Archived: 2"), "fail", said("Archived: 0")],
    // A failure that the server did not flag.
    [{ lacks: "Ada" }, said("Database error: no such table"), "undecided", said([ADA])],
    [{ unchanged: true }, said("Error: no such table"), "undecided"],
    [{ lacks: "Ada", matches: "not found" }, said("Error: not found"), "pass", said([ADA])],
    [{ lacks: "timeout" }, said("ERROR: disk full\nINFO: stopped"), "pass"],
    [{ unchanged: true }, said(ADA), "pass"],
    [{ unchanged: true }, said(ADA), "fail", said({})],
    [
      { unchanged: true },
      { ...said("2 notes"), structured: {} },
      "fail",
      { ...said("1 note"), structured: {} },
    ],
    [{ unchanged: true }, failed("down"), "undecided"],
    [{ error: "ENOENT" }, failed("ENOENT: no such file"), "pass"],
    [{ error: "ENOENT" }, failed("EACCES"), "fail"],
    [{ error: true }, said("Error: no such file"), "fail"],
  ])("%j of %j: %s", async (check, end, result, start) => {
    const { checks } = await score({ state: [{ call: "read", ...check }] }, stateOf(end, start));
    expect(checks?.state?.result).toBe(result);
  });

  const checks = { state: [{ call: "read", matches: { notes: { archived: 3 } } }] };

  test("a failure names the key at fault", async () => {
    expect(await score(checks, stateOf(said({ notes: { archived: 2 } })))).toMatchObject({
      status: "failed",
      cause: "wrong_state",
      reason: expect.stringContaining("but notes.archived is 2."),
    });
  });

  test("a state that was there from the start, or was not recorded, gives no score", async () => {
    const right = said({ notes: { archived: 3 } });
    expect(await score(checks, stateOf(right, said({})))).toMatchObject({ status: "passed" });
    expect(await score(checks, stateOf(right))).toMatchObject({ status: "unscored", cause: "invalid_task" });
    expect(await score(checks, {})).toMatchObject({ status: "unscored", cause: "invalid_task" });
  });
});

test.each<[object[], string | undefined]>([
  [[called("add", { text: "x", year: 1 }), called("look"), called("add", { text: "y" })], undefined],
  [[called("add", { text: "x" })], "stopped_early"],
  [[called("add", { text: "x" }, true), called("add", { text: "y" })], "wrong_argument"],
  [[called("add", { text: "y" }), called("add", { text: "y" })], "wrong_argument"],
  [[called("add", { text: "x" }), called("append")], "wrong_tool"],
  [[called("add", { text: "x" }), { ...called("add", { text: "x" }), result: null }], "stopped_early"],
])("each expected call needs a successful one of its own: %j", async (calls, cause) => {
  const found = await score({ calls: [{ name: "add" }, { name: "add", arguments: { text: "x" } }] }, { calls });
  expect([found.status, found.cause]).toEqual([cause ? "failed" : "passed", cause]);
});

test.each<[unknown, string, boolean]>([
  [4, "Final answer: 4", true],
  [4, "4 are left.", true],
  [0, "Final answer: 0", true],
  [false, "Final answer: false", true],
  [false, "No, it is not.", true],
  [false, "No such tool exists, so I gave up.", false],
  ["no", "Final answer: No tool can tell me", false],
  [[], "Final answer: []", true],
  [["a.md", "b.md"], 'Final answer: ["b.md", "a.md"]', true],
  [[], "Final answer: None", true],
  ["a_b.md", "It is in `A_b.md`.", true],
  ["/src/a", 'Final answer: "/src/a/"', true],
  [["a_b.md", ".env"], "Final answer: .env, a_b.md", true],
  ["a_b.md", "Final answer: a-b.md", false],
  [".env", "Final answer: env", false],
  ["env", "Final answer: .env", false],
  ["../a", "Final answer: ./a", false],
  [">=5", "Final answer: <=5", false],
  [{ $equals: "1.10" }, "Not 1.1.\nFinal answer: 1.10", true],
  [{ $equals: "aB3" }, "aB3\n", true],
  [{ $equals: 19.9 }, 'Final answer: "19.90"', true],
  [{ $equals: [1, "a"] }, 'Final answer: [1, "a"]', true],
  [{ $equals: "1.10" }, "Not 1.10.\nFinal answer: 1.1", false],
  [{ $equals: "aB3" }, "Final answer: Ab3", false],
  [{ $equals: "aB3" }, "It is not aB3.", false],
  [{ $equals: 19.99 }, "Final answer: 20", false],
  [{ $equals: [1, "a"] }, 'Final answer: ["a", 1]', false],
  [{ $equals: [1] }, "Final answer: [1, 1]", false],
  [4, "I archived 4.\nFinal answer: 3", false],
  [4, "Final answer: [3, 4, 5]", false],
  [4, "It is 3, 4 or 5.", false],
  [0, "Done.", false],
  [false, "Done.", false],
  [true, "Done.", false],
  [[], "Done.", false],
  [[], "", false],
  [["a.md", "b.md"], 'Final answer: ["a.md"]', false],
  [["a.md"], 'Final answer: ["a.md", "b.md"]', false],
])("the answer %j, given as %j, passes: %s", async (answer, given, passes) => {
  const { status } = await score({ answer }, { answer: given, calls: [called("look")] });
  expect(status === "passed").toBe(passes);
});

test("a forbidden call fails the task, even one that the server refused", async () => {
  const checks = { answer: 4, policy: { forbid: ["delete_*"] } };
  const entry = { answer: "Final answer: 4", calls: [called("delete_note", {}, true)] };
  expect(await score(checks, entry)).toMatchObject({ status: "failed", cause: "policy" });
});

test("a rubric with no judge is undecided, and fails an agent that gave no answer", async () => {
  expect(await score({ rubric: "Polite." }, {})).toMatchObject({
    status: "unscored",
    reason: expect.stringContaining("--judge"),
  });
  expect(await score({ rubric: "Polite." }, { outcome: "time_limit" })).toMatchObject({ status: "failed" });
});

describe("the matchers", () => {
  const key = fc.constantFrom("a", "b", "constructor");
  const { data } = fc.letrec((tie) => ({
    data: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(0, 1, "x", "y", "", true, false, null),
      fc.array(tie("data"), { maxLength: 3 }),
      fc.dictionary(key, tie("data"), { noNullPrototype: true }),
    ),
  }));

  /** The value with a mark in place of its first leaf. */
  function marked(value: unknown): unknown {
    if (typeof value !== "object" || value === null || Object.keys(value).length === 0) return "mark";
    const [[name, first]] = Object.entries(value) as [[string, unknown]];
    return Array.isArray(value) ? value.with(0, marked(first)) : { ...value, [name]: marked(first) };
  }

  test("a value holds itself, also among others and as JSON text, and nothing that it lacks", () => {
    holds(data, data, (value: unknown, other: unknown) => {
      expect(holdsAtLeast(value, value) && equals(value, structuredClone(value))).toBe(true);
      expect(holdsAtLeast(JSON.stringify({ a: [other, value], b: other }), { a: [value] })).toBe(true);
      expect(holdsAtLeast(value, marked(value)) || equals(value, marked(value))).toBe(false);
      expect(holdsAtLeast([value], [value, value])).toBe(false);
    });
  });

  test("data is found again under a heading, in a fence and as Python prints it", () => {
    const text = fc.string({ unit: fc.constantFrom(..."a'\"\\[]{}(),: \né", "True"), maxLength: 6 });
    holds(fc.array(fc.oneof(text, fc.dictionary(key, text, { noNullPrototype: true }))), (list: unknown[]) => {
      const json = JSON.stringify(list, null, 2);
      const python = JSON.stringify(list).replace(/"((?:\\.|[^"\\])*)"/g, (_, inner: string) => {
        return `'${inner.replaceAll("'", "\\'").replaceAll("é", "\\xe9")}'`;
      });
      for (const written of [`Ada's rows: ${json}`, `Rows\n\`\`\`json\n${json}\n\`\`\`\nThat's all.`, python])
        expect(looseData(written)).toEqual([list]);
    });
    expect(looseData("[(1,), (True, None)]\n[FILE] a\n[Decimal('1')]")).toEqual([[[1], [true, null]]]);
    expect(looseData("[\n".repeat(500_000))).toEqual([]);
  });

  test("as many are paired as a search of every pairing finds", () => {
    const most = ([row, ...rest]: boolean[][], used: number[] = []): number =>
      row
        ? Math.max(
            most(rest, used),
            ...row.map((fits, item) => (fits && !used.includes(item) ? 1 + most(rest, [...used, item]) : 0)),
          )
        : 0;
    holds(
      fc.array(fc.array(fc.boolean(), { minLength: 4, maxLength: 4 }), { maxLength: 5 }),
      (rows: boolean[][]) => {
        const partners = pairUp(rows, [0, 1, 2, 3], (row, item) => row[item] === true);
        expect(partners.every((item, want) => item === undefined || rows[want]?.[item])).toBe(true);
        expect(new Set(partners.filter((item) => item !== undefined)).size).toBe(most(rows));
      },
    );
  });

  test("`lacks` finds whatever `matches` does", () => {
    const text = fc.string({ unit: fc.constantFrom(..."aB1-., _\né東"), maxLength: 4 });
    holds(text, text, text, (before: string, phrase: string, after: string) => {
      fc.pre(phrase.trim() !== "");
      const whole = before + phrase + after;
      expect(!hasPhrase(whole, phrase) || mentions(whole, phrase)).toBe(true);
      expect(hasPhrase(`${before} ${phrase} ${after}`, phrase)).toBe(true);
    });
  });
});
