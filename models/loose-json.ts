// Servers and agents leave fields out, or give them another type. These read what is there, and never throw.
import { isRecord, tryParseJson } from "../util/json.js";

export type Body = Record<string, unknown>;

export const recordOf = (value: unknown): Body => (isRecord(value) ? value : {});

export const recordsOf = (value: unknown): Body[] => (Array.isArray(value) ? value.filter(isRecord) : []);

export const stringOf = (value: unknown): string => (typeof value === "string" ? value : "");

export const numberOf = (value: unknown): number | undefined =>
  typeof value === "number" && Number.isFinite(value) && value >= 0 ? value : undefined;

/** The text of a message, which is a string or a list of parts. Parts that hold thoughts are left out. */
export function textOf(content: unknown): string {
  if (!Array.isArray(content)) return typeof content === "number" ? String(content) : stringOf(content);
  return recordsOf(content)
    .filter(({ type }) => !/thinking|reasoning/.test(stringOf(type)))
    .map(({ text, refusal }) => stringOf(text ?? refusal))
    .join("");
}

/** A call's arguments, or undefined where they are not a JSON object. */
export function parseArguments(given: unknown): Body | undefined {
  const value = typeof given === "string" ? tryParseJson(given.trim() || "{}") : (given ?? {});
  if (value === null) return {};
  return isRecord(value) ? value : undefined;
}

/** A call's arguments as OpenAI's APIs carry them. */
export const argumentsText = (given: unknown): string =>
  typeof given === "string" ? given : JSON.stringify(given ?? {});

/** A copy without the fields that are undefined, so that spreading it overrides nothing with them. */
export function defined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

/** Lays fields over a body. Objects are merged, and undefined changes nothing. */
export function merged(body: Body, fields: Body): Body {
  const changes = Object.entries(defined(fields)).map(([key, value]) => [
    key,
    isRecord(value) && isRecord(body[key]) ? merged(body[key], value) : value,
  ]);
  return { ...body, ...Object.fromEntries(changes) };
}

/** A copy without the field at this path. An object that is left empty goes too. */
export function without(body: Body, [key = "", ...deeper]: string[]): Body {
  if (body[key] === undefined) return body;
  const { [key]: value, ...rest } = body;
  if (deeper.length === 0) return rest;
  const inner = without(recordOf(value), deeper);
  if (inner === value) return body;
  return Object.keys(defined(inner)).length > 0 ? { ...rest, [key]: inner } : rest;
}
