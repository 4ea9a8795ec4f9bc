// Servers put the same value into a result in many ways. This finds it again.
import { isRecord, tryParseJson } from "../../../util/json.js";
import type { Reading } from "../end-state.js";
import { looseData } from "./loose-data.js";
import { partsWithin } from "./match.js";
import { plain } from "./phrases.js";

export const textOf = ({ texts }: Reading): string => texts.join("\n");

/** Each way in which the result can be read as data, the likeliest first. */
export function dataOf(reading: Reading): unknown[] {
  const { texts, structured } = reading;
  // Python's SDK wraps a value that is no mapping.
  const isWrapped = isRecord(structured) && Object.keys(structured).join() === "result";
  const views = [tryParseJson(textOf(reading)), isWrapped ? structured.result : undefined, structured];
  // It also gives each item of a list a block, so a lone mapping may be a list of one.
  const blocks = texts.map((text) => tryParseJson(text) ?? text);
  const mayBeList = blocks.length > 1 || (structured === undefined && blocks.every(isRecord));
  if (mayBeList) views.push(blocks);
  return views.filter((view) => view !== undefined);
}

/** The same for a text that is not plain JSON. Several values in it are read as a list. */
export function looseDataOf(reading: Reading): unknown[] {
  const text = textOf(reading);
  const values = tryParseJson(text) === undefined ? looseData(text) : [];
  const [first] = values;
  if (values.length !== 1) return values.length === 0 ? [] : [values];
  return isRecord(first) ? [first, values] : [first];
}

/** All that is in the result, at any depth. Lines count as parts too, for a file of JSON lines or a listing. */
export function partsOf(reading: Reading): unknown[] {
  const text = textOf(reading);
  const wholes = [text, ...text.split("\n").map(plain), ...dataOf(reading), ...looseDataOf(reading)];
  return wholes.flatMap((whole) => [...partsWithin(whole)]);
}

/** The result as a reader would name it. */
export function mainValue(reading: Reading): unknown {
  const [data] = dataOf(reading);
  const text = textOf(reading);
  // Some servers send their text once more, as the only field of the structured content.
  const repeatsText = isRecord(data) && Object.keys(data).length === 1 && Object.values(data)[0] === text;
  return data === undefined || repeatsText ? text : data;
}

/** False for a result that is only sentences. */
export function hasData(reading: Reading): boolean {
  const pieces = [...reading.texts, ...textOf(reading).split("\n")];
  if (pieces.some((piece) => typeof tryParseJson(piece) === "object")) return true;
  return reading.structured !== undefined && typeof mainValue(reading) !== "string";
}
