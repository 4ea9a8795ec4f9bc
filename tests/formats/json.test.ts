import fc from "fast-check";
import { expect, test } from "vitest";
import { excerpt } from "../../formats/tools.js";
import { canonicalJson, findJsonObjects, parseJson } from "../../util/json.js";
import { LineSplitter } from "../../util/lines.js";
import { floatRepr, fromJson, toPythonJson } from "../../util/python-json.js";
import { Random } from "../../util/random.js";
import { holds } from "../support/property.js";

test.each([
  [5, "5.0"],
  [-0, "-0.0"],
  [0.0001, "0.0001"],
  [0.00001, "1e-05"],
  [1e15, "1000000000000000.0"],
  [1e16, "1e+16"],
  [1.5e300, "1.5e+300"],
])("the float %d is written %s, as Python writes it", (value, text) => expect(floatRepr(value)).toBe(text));

test("every float reads back as itself", () =>
  holds(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) =>
    Object.is(Number(floatRepr(value)), value),
  ));

test("Python-style JSON has Python's layout, escapes and exact integers", () => {
  const value = { name: "Zoë 😀\n", rows: [[9007199254740993n, 5, null]], none: [] };
  expect(toPythonJson(value)).toBe(
    '{"name": "Zo\\u00eb \\ud83d\\ude00\\n", "rows": [[9007199254740993, 5.0, null]], "none": []}',
  );
  expect(toPythonJson({ a: [1n] }, 2)).toBe('{\n  "a": [\n    1\n  ]\n}');
});

test("any JSON value survives Python-style writing, as ASCII", () =>
  holds(fc.jsonValue({ stringUnit: "binary" }), (value) => {
    const text = toPythonJson(fromJson(value), 2);
    expect(text).toMatch(/^[\n -~]*$/);
    expect(canonicalJson(JSON.parse(text))).toBe(canonicalJson(value));
  }));

test("parsing keeps huge integers and takes NaN, but leaves strings alone", () => {
  expect(
    parseJson('[9007199254740993, NaN, -Infinity, "NaN 12345678901234567890", 0.12345678901234567]'),
  ).toEqual(["9007199254740993", null, null, "NaN 12345678901234567890", 0.12345678901234566]);
});

test("an object is found in any prose around it", () =>
  holds(
    fc.stringMatching(/^[^{}"]*$/),
    fc.dictionary(fc.stringMatching(/^[a-z{}"]+$/), fc.string()),
    (prose, object) => {
      expect(findJsonObjects(`${prose}${JSON.stringify(object)}${prose}`)).toEqual([{ ...object }]);
    },
  ));

test("lines come out the same however the bytes are chunked", () =>
  holds(fc.array(fc.string({ unit: "grapheme" })), fc.integer({ min: 1, max: 9 }), (lines, size) => {
    const bytes = Buffer.from(lines.map((line) => `${line}\n`).join(""));
    const splitter = new LineSplitter();
    const found = [];
    for (let at = 0; at < bytes.length; at += size)
      found.push(...splitter.push(bytes.subarray(at, at + size)).map(String));
    expect(found).toEqual(lines);
  }));

test("an excerpt never ends inside a character", () =>
  holds(fc.string({ unit: "grapheme" }), fc.nat(20), (text, limit) => excerpt(text, limit).isWellFormed()));

test("a seed gives the same evenly spread draws every time", () => {
  const draws = (seed) =>
    Array.from(
      { length: 6000 },
      (
        (random) => () =>
          random.integer(1, 6)
      )(new Random(seed)),
    );
  expect(draws("a")).toEqual(draws("a"));
  expect(draws("a")).not.toEqual(draws("b"));
  for (const face of [1, 2, 3, 4, 5, 6])
    expect(Math.abs(draws("a").filter((drawn) => drawn === face).length - 1000)).toBeLessThan(100);
});
