import { existsSync } from "node:fs";
import * as z from "zod";
import { checked, checkFormat, readJsonFile } from "../../util/json-file.js";
import { writeJsonFile } from "../../util/write-file.js";

const FORMAT = "toolgauge-collections";
const VERSION = 1;
const fileSchema = z.object({ descriptions: z.record(z.string(), z.string()) });

/** What agents are told of each document collection. A dataset need not have the file. */
export function readDescriptions(path: string): Map<string, string> {
  if (!existsSync(path)) return new Map();
  const content = readJsonFile(path);
  checkFormat(content, FORMAT, VERSION, path);
  return new Map(Object.entries(checked(fileSchema, content, path).descriptions));
}

/** Keeps the descriptions of other collections. */
export function addDescriptions(path: string, added: Iterable<[string, string]>): void {
  const descriptions = Object.fromEntries([...readDescriptions(path), ...added]);
  writeJsonFile(path, { format: FORMAT, version: VERSION, descriptions });
}
