import { join } from "node:path";
import { Ajv } from "ajv";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { JSON_SCHEMA_FILE, suiteJsonSchema } from "../../../formats/suite-file/json-schema.js";
import { readSuiteFile } from "../../../formats/suite-file/read-suite-file.js";
import { MAX_TASKS } from "../../../formats/suite-file/schema.js";
import { MAX_SUITE_BYTES } from "../../../formats/suite-file/source.js";
import { MAX_ALIASES, MAX_DEPTH } from "../../../formats/suite-file/yaml-traps.js";
import { openCustomSuite } from "../../../suites/custom/custom-suite.js";
import { isInputError } from "../../../util/errors.js";
import { NOTES_SUITE } from "../../support/custom-suite.js";
import { put, readJson, readText, scratch } from "../../support/files.js";
import { holds } from "../../support/property.js";

const folder = scratch();
const fileOf = (text: string | Uint8Array, name = "suite.yaml"): string => put(join(folder, name), text);
const read = (text: string | Uint8Array, name?: string) => readSuiteFile(fileOf(text, name)).content;

function mistakeIn(text: string, name?: string): string {
  try {
    read(text, name);
  } catch (error) {
    if (!isInputError(error)) throw error;
    return error.message.slice(folder.length + 1);
  }
  return "no mistake";
}

/** `lines` start on line 7, as the task's checks. */
const withChecks = (...lines: string[]): string =>
  `name: a\nmcpServers: { s: { command: x } }\ntasks:\n  - id: t\n    ask: Do it.\n    expect:\n${lines.map((line) => `      ${line}\n`).join("")}`;
const SMALLEST = withChecks("answer: 1");

describe("a mistake names its line and the remedy", () => {
  test.each([
    ["name: notes", "name: my notes", 1, "Rename it"],
    ["name: notes", "```yaml\nname: notes", 1, "code fence. Remove it"],
    ["name: notes", "name:\u00a0notes", 1, "Type a plain space"],
    ["    setup", "\u00a0\u00a0\u00a0\u00a0setup", 7, "Type a plain space"],
    ["name: small", "name: \u00a0small", 7, "Type a plain space"],
    ["matches: { archived: 3 }", "lacks: “my note”", 12, "Use straight ones"],
    ["max_calls: 6", 'max_calls: "6"', 11, "without quotes"],
    ["answer: 4", "answer: { $contains: a }", 9, "$equals"],
    ["mcpServers:", "servers:", 2, 'Did you mean "mcpServers"?'],
    ["command: node, args: [server.js]", "args: [server.js]", 3, "either a `command` or a `url`"],
    ["command: node, args: [server.js]", "url: 'http://h/mcp'", 3, "Add `reset: ["],
    ["args: [server.js]", "headers: { a: b }", 3, "`headers` has no effect"],
    ["args: [server.js]", "type: sse", 3, "Write stdio"],
    ["args: [server.js]", "disabled: true", 2, "0 servers are in use"],
    ["[server.js]", "server.js", 3, "Put it between [ and ]"],
    ["[server.js]", "[server.js, {scratch}]", 3, "{scratch} is read as a mapping here. Put it in quotes"],
    ["id: archive-old", "id: archive old", 5, "Rename it"],
    ["ask: Archive", "prompt: Archive", 6, 'Did you mean "ask"?'],
    ["my notes", "note #12", 6, "starts a comment"],
    ["my notes", "these: notes", 6, "in quotes"],
    ["    setup", "\tsetup", 7, "Indent with spaces"],
    ["call: load_fixture", "tool: load_fixture", 7, 'Did you mean "call"?'],
    ["name: small", "name:small", 7, "a space after each colon"],
    ["answer: 4", "anwser: 4", 9, 'Did you mean "answer"?'],
    ["answer: 4", "answer:", 9, "Fill it in"],
    ["answer: 4", "answer: 007", 9, "without its leading 0"],
    ["answer: 4", "answer: 12345678901234567890", 9, "cannot be kept exactly"],
    ["answer: 4", "answer: 4\n      answer: 5", 10, "stands twice"],
    ["answer: 4", "forbid: [x]", 9, "It belongs under `policy`"],
    ["answer: 4", "solution: []", 9, "It belongs in a task"],
    ['["delete_*"]', "[*_note]", 11, "Put a pattern in quotes"],
    ["max_calls: 6", "max_calls: -1", 11, "must be at least 0"],
    ["max_calls: 6", "max_calls: 0", 11, "no agent could pass"],
    ["max_calls: 6", "limits: { 'archive_*': 0 }", 11, "no agent could pass"],
    ["rubric: It", "rubric: !It", 13, "read as a tag"],
    ["tasks:", "files: { ../x: a }\ntasks:", 4, "inside the scratch folder"],
    ["tasks:", "files: { a: x, a/b: y }\ntasks:", 4, "Rename one"],
    ["tasks:", "files: { a/: x }\ntasks:", 4, "is a folder"],
    ["tasks:", "tasks:\n  - { id: archive-old, ask: a, expect: { answer: 1 } }", 6, "Give each task its own"],
  ])("%s as %j", (right, wrong, line, remedy) => {
    const mistake = mistakeIn(NOTES_SUITE.replace(right, wrong));
    expect(mistake).toMatch(`suite.yaml, line ${line}: `);
    expect(mistake).toContain(remedy);
  });

  test.each([
    ["", "line 1: this is not a suite. Give it name"],
    ["name: a\nmcpServers: { s: { command: x } }\ntasks:\n", "line 3: the suite has no task"],
    [SMALLEST.replace("    ask: Do it.\n", ""), "line 4: `ask` is missing"],
  ])("in the file %j", (text, mistake) => expect(mistakeIn(text)).toContain(mistake));

  test("what YAML would take for a text is refused in JSON", () => {
    const text = JSON.stringify(parse(withChecks("answer: [1, 2]")), null, 2);
    expect(mistakeIn(text.replace("1,", "1"), "suite.json")).toMatch(/line 14: this is not JSON/);
    expect(mistakeIn(text.replace("2\n", "None\n"), "suite.json")).toMatch(/line 15: this is not JSON/);
  });

  test.each([
    "env: { K: [KEY] }",
    "env: { KEY }",
    "env: { K: *KEY }",
    "env: { K: 'KEY }",
    "KEY: 1",
    "env: KEY",
  ])("and never quotes a key: %s", (setting) => {
    const key = "sk-live-4f9a8b7c6d5e4f3a";
    const mistake = mistakeIn(SMALLEST.replace("command: x", `command: x, ${setting.replace("KEY", key)}`));
    expect(mistake).toMatch(/^suite.yaml, line \d/);
    expect(mistake).not.toContain("4f9a");
  });
});

test.each([
  ["{}", "the task has no check"],
  ["calls: []", "at least 1"],
  ["state: []", "at least 1"],
  ["rubric: ' '", "is empty"],
  ["policy: {}", "has no rule"],
  ["policy: { limits: {} }", "has no rule"],
  ["policy: { allow: ['*'] }", "allows every tool"],
  ["policy: { order: [['get_*', get_a]] }", "any order would pass"],
  ["state: [{ call: a }]", "checks nothing"],
  ["state: [{ call: a, unchanged: false }]", "can only be true"],
  ["state: [{ call: a, matches: {} }]", "any result would pass"],
  ["state: [{ call: a, matches: '' }]", "any result would pass"],
  ["state: [{ call: a, lacks: [] }]", "what must be gone"],
  ["state: [{ call: a, lacks: { tags: [a, b] } }]", "just one of its items"],
  ["state: [{ call: a, lacks: { a: { $regex: b } } }]", "the only tests are"],
  ["state: [{ call: a, lacks: { a: { $contains: '' } } }]", "needs a text"],
  ["state: [{ call: a, lacks: { $contains: a, b: c } }]", "the only key"],
  ["state: [{ call: a, equals: { $contains: a } }]", "Use `matches`"],
  ["state: [{ call: a, error: true, lacks: b }]", "no result to check"],
])("a check that could never fail, or never pass, is refused: %s", (check, cause) => {
  expect(mistakeIn(withChecks(check))).toContain(cause);
});

test.each([
  [`definitions: ${"[".repeat(MAX_DEPTH + 1)}${"]".repeat(MAX_DEPTH + 1)}`, `deeper than ${MAX_DEPTH}`],
  [`definitions: ${"[".repeat(3000)}${"]".repeat(3000)}`, `deeper than ${MAX_DEPTH}`],
  [`definitions:\n${"- ".repeat(20_000)}a\ndescription: a`, `deeper than ${MAX_DEPTH}`],
  ["definitions: &a [*a]", "must name an earlier anchor"],
  [`definitions: [&a 1${", *a".repeat(MAX_ALIASES + 1)}]`, `over ${MAX_ALIASES} aliases`],
  [
    `definitions: [&0 a, ${[1, 2, 3, 4, 5, 6, 7].map((n) => `&${n} [${`*${n - 1} ,`.repeat(10)}]`)}]`,
    "with its aliases written out",
  ],
  [`#${" ".repeat(MAX_SUITE_BYTES)}`, "over the limit of 4 MiB"],
])("limit %# is enforced", (extra, cause) => expect(mistakeIn(SMALLEST + extra)).toContain(cause));

test("the number of tasks is limited", () => {
  const text = `${SMALLEST.replace("- id", "- &t\n    id")}${"  - { id: t, ask: a, expect: {} }\n".repeat(MAX_TASKS)}`;
  expect(mistakeIn(text)).toContain(`line 3: \`tasks\` must have at most ${MAX_TASKS}`);
});

test("ids, arguments, variables, files and keys stay as they were written", () => {
  const text = withChecks("state: [{ call: a, matches: { 1.10: 1.10 } }]")
    .replace("command: x", "command: x, args: [1.10, 007], env: { V: 1.0, DEBUG: True }")
    .replace("id: t", "id: 01\n    files: { version: 2.50 }");
  expect(read(text)).toMatchObject({
    mcpServers: { s: { args: ["1.10", "007"], env: { V: "1.0", DEBUG: "True" } } },
    tasks: [{ id: "01", files: { version: "2.50" }, expect: { state: [{ matches: { "1.10": 1.1 } }] } }],
  });
});

test("the manual's first suite is the one that the tests run", () => {
  const [, first = ""] = /```yaml\n(.*?)```/s.exec(readText("docs/suites.md")) ?? [];
  expect(read(first)).toEqual(read(NOTES_SUITE));
});

test("anchors and merges are read", () => {
  const text = `definitions: [&base { answer: no, rubric: r }]\n${withChecks("<<: *base", "rubric: own")}`;
  expect(read(text).tasks[0]?.expect).toEqual({ answer: "no", rubric: "own" });
});

describe("the suite and its hashes are the same", () => {
  const text = NOTES_SUITE.replace("Archive my notes from 2023.", "|\n      Café Müller: €5\n     ");
  const json = JSON.stringify(parse(text), null, "\t");
  const meaningOf = (path: string): unknown[] => {
    const suite = openCustomSuite(path);
    return [readSuiteFile(path).content, suite.fingerprint([]), suite.goldFingerprint?.("notes")];
  };
  test.each([
    ["with a byte order mark", `\uFEFF${text}`],
    ["with CRLF", text.replaceAll("\n", "\r\n")],
    ["with CR", text.replaceAll("\n", "\r")],
    ["in UTF-16", iconv.encode(text, "utf-16le", { addBOM: true })],
    ["in UTF-16 with no mark", iconv.encode(text, "utf-16be")],
    ["in Windows-1252", iconv.encode(text, "windows-1252")],
    ["as JSON", json],
    ["as JSON with comments and a last comma", json.replace("{", "{ // a\n/* b */").replace(/\n}$/, ",}")],
  ])("%s", (name, saved) => {
    const path = fileOf(saved, name.includes("JSON") ? "other.json" : "other.yaml");
    expect(meaningOf(path)).toEqual(meaningOf(fileOf(text)));
  });
});

test("a code page that would be a guess is refused", () => {
  const bytes = iconv.encode(NOTES_SUITE.replace("my notes", "мои заметки"), "windows-1251");
  expect(() => read(bytes)).toThrow(/line 6.*Save it as UTF-8/);
});

test("any text and arguments come back as they were saved, in YAML and in JSON", () => {
  const word = fc
    .string({ unit: "grapheme", maxLength: 8 })
    .filter((text) => text !== "__proto__" && text !== "<<");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.oneof(
        word,
        fc.integer(),
        fc.boolean(),
        fc.constantFrom(null, "007", "no", "a #b", "*", "1e3", "// c"),
      ),
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(word, tie("value"), { maxKeys: 3, noNullPrototype: true }),
    ),
  }));
  const base = parse(SMALLEST);
  holds(value, fc.boolean(), (given: unknown, isJson: boolean) => {
    const suite = { ...base, setup: [{ call: "a", arguments: { given } }] };
    const saved = isJson ? read(JSON.stringify(suite), "suite.json") : read(stringify(suite));
    expect(saved.setup).toEqual(suite.setup);
  });
});

test("a file with any slip is read, or refused with a line", () => {
  const slip = fc.constantFrom(..."[]{}:,-#&*!|>'\"%@?\t\n ", "", "<<: ", "\n  ", "---\n", "null", "? ");
  holds(fc.nat(NOTES_SUITE.length), fc.nat(6), slip, (start: number, length: number, put: string) => {
    const text = NOTES_SUITE.slice(0, start) + put + NOTES_SUITE.slice(start + length);
    expect(mistakeIn(text)).toMatch(/^no mistake$|^suite.yaml, line \d+: .+\. \S.+[.?]$/);
  });
});

describe("the JSON Schema", () => {
  const isValid = new Ajv({ allowUnionTypes: true }).compile(readJson(JSON_SCHEMA_FILE));

  test("is current: `npx jiti scripts/suite-schema.ts` writes it", () => {
    expect(readJson(JSON_SCHEMA_FILE)).toEqual(suiteJsonSchema());
  });

  test("is in the package", () => {
    const { files, exports } = readJson("package.json");
    expect(files).toContain(JSON_SCHEMA_FILE.split("/")[0]);
    expect(exports["./suite.schema.json"]).toBe(`./${JSON_SCHEMA_FILE}`);
  });

  test("accepts the examples, and finds slips", () => {
    const examples = ["filesystem", "memory"].map((name) => readText(`examples/suites/${name}.yaml`));
    expect([...examples, NOTES_SUITE].map((text) => isValid(parse(text)))).toEqual([true, true, true]);
    const slips = ["anwser: 1", "{}", "policy: { max_calls: many }"];
    expect(slips.map((slip) => isValid(parse(withChecks(slip))))).toEqual([false, false, false]);
  });
});
