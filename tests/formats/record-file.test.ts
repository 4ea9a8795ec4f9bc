import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "../../util/json.js";
import { RecordFile } from "../../util/record-file.js";
import { put, scratch } from "../support/files.js";
import { holds } from "../support/property.js";

const read = (path) => new RecordFile(path, (record) => record);

test("records come back whole, whatever they hold and however the file is laid out", () => {
  const path = join(scratch(), "records.json");
  const awkward = fc.string({ unit: fc.constantFrom(...'{}[]",\\é\n') });
  holds(
    fc.array(fc.oneof(fc.jsonValue(), awkward)),
    fc.nat(3),
    fc.constantFrom("utf8", "utf16le"),
    (values, indent, encoding) => {
      const text = JSON.stringify(
        values.map((value, at) => ({ uuid: `u${at}`, value })),
        null,
        indent,
      );
      put(path, Buffer.from(encoding === "utf8" ? text : `\uFEFF${text}`, encoding));
      expect([...read(path).values()]).toEqual(parseJson(text));
    },
  );
});

test("a record may be larger than a chunk, and a file that changes under the reader is noticed", () => {
  const records = [0, 1, 2].map((at) => ({ uuid: `u${at}`, text: '\\"é'.repeat(30_000 + at) }));
  const path = put(join(scratch(), "records.json"), records);
  const file = read(path);
  expect(file.get("u1")).toEqual(records[1]);
  put(path, records.slice(1));
  expect(() => file.get("u0")).toThrow(/changed while it was in use/);
});
