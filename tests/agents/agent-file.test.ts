import { join } from "node:path";
import { expect, test } from "vitest";
import { createAgent } from "../../index.js";
import { put, scratch } from "../support/files.js";

const load = (name, source) => createAgent({ agent: put(join(scratch(), name), source) });
const CLASS =
  'import { questionOf } from "toolgauge";\nexport default class { async run(input: string) { return { content: questionOf(input) }; } }';

test.each([
  ["a.ts", CLASS],
  ["utf16.ts", Buffer.from(`\ufeff${CLASS}`, "utf16le")],
  ["a.mjs", "export default { run: async (content) => ({ content }) };"],
  ["a.js", "module.exports = { run: async (content) => ({ content }) };"],
])("%s is loaded as an agent", async (name, source) => {
  expect(await (await load(name, source)).run("Hello", {})).toEqual({ content: "Hello" });
});

test("a file that is no agent says what it should export", async () => {
  await expect(load("a.ts", "export const answer = 1;")).rejects.toThrow(/default export must be/);
  await expect(load("a.ts", "export default {")).rejects.toThrow(/could not be loaded/);
  await expect(createAgent({ agent: "orcale" })).rejects.toThrow(/Did you mean "oracle"/);
});
