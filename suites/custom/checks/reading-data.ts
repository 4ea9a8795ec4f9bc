// Servers put the same value into a result in many ways. This finds it again.
import { isRecord, tryParseJson } from "../../../util/json.js";
import type { Reading } from "../end-state.js";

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
