import { join } from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readCatalog } from "../../formats/catalog.js";
import { readGold, readTasks } from "../../formats/vakra/tasks.js";
import { readJsonFile } from "../../util/json-file.js";
import { decodeText } from "../../util/text-file.js";
import { put, scratch } from "../support/files.js";
import { holds } from "../support/property.js";
import { call } from "../support/zoo.js";

const file = (content) => put(join(scratch(), "file.json"), content);

test("text reads the same in every Unicode encoding, with or without a mark", () =>
  holds(
    fc.string({ unit: "grapheme" }),
    fc.constantFrom("utf-8", "utf-16le", "utf-16be"),
    fc.boolean(),
    (rest, encoding, addBOM) => {
      expect(decodeText(iconv.encode(`[ ${rest}`, encoding, { addBOM }), "file")).toBe(`[ ${rest}`);
    },
  ));

test("Windows-1252 is read, and another code page is named, not guessed", () => {
  expect(readJsonFile(file(iconv.encode('["Zoë’s café"]\r\n', "windows-1252")))).toEqual(["Zoë’s café"]);
  expect(() => readJsonFile(file(iconv.encode('[\n"Привет, мир"]', "windows-1251")))).toThrow(
    /line 2.*Save it as UTF-8/,
  );
});

test.each([
  ["", /it is empty/],
  ['{"a":1}\n{"a":2}\n', /JSON Lines/],
  ['[\n{"a":1,}\n]', /line 2.*trailing comma/],
  [`${"[".repeat(300)}${"]".repeat(300)}`, /deeper than 200/],
  [Buffer.from([0x1f, 0x8b, 8, 0, 0]), /binary file/],
])("a broken file is refused with its cause (%#)", (content, message) => {
  expect(() => readJsonFile(file(content))).toThrow(message);
});

test("a task file names the record and field that is wrong, and refuses a repeated id", () => {
  const task = { uuid: "a", dialogue: { turns: [{ query: "Who?", answer: "the gold" }] } };
  expect(JSON.stringify(readTasks(file([task]), "zoo"))).not.toContain("the gold");
  expect(() => readTasks(file([task, { uuid: "b", dialogue: { turns: [{}] } }]), "zoo")).toThrow(
    /record 1, field dialogue.turns\[0\].query/,
  );
  expect(() => readTasks(file([task, task]), "zoo")).toThrow(/two tasks with uuid a/);
});

test("gold is read in each of VAKRA's spellings", () => {
  const calls = [call("get_kind", { name: "Pip" }), call("query_zoo", { question: "Why?" })];
  const old = [
    call("get_kind_v1_zoo_kind_get", '{"name": "Pip"}'),
    call("retriever_clapnq_zoo", { query: "Why?" }),
  ];
  const records = [
    { output: [{ answer: 1, sequence: { tool_call: calls, tool_response: ["a", "b"] } }] },
    { ground_truth: [{ answer: 1, gold_sequence: [{ tool_call: [calls], tool_response: [["a", "b"]] }] }] },
    {
      output: [
        { answer: 1, sequence: old.map((one, at) => ({ tool_call: [one], tool_response: ["ab"[at]] })) },
      ],
    },
  ];
  const gold = [...readGold(file(records.map((record, at) => ({ uuid: `t${at}`, ...record })))).values()];
  expect(gold.map(({ calls, responses }) => ({ calls, responses }))).toEqual(
    Array(3).fill({ calls, responses: ["a", "b"] }),
  );
});

test("a catalog from a later release asks for an upgrade", () => {
  expect(() => readCatalog(file({ format: "toolgauge-catalog", version: 99 }))).toThrow(/version 99.*Upgrade/);
});
