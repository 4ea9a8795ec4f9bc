import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export const scratch = () => mkdtempSync(join(process.env.TEST_ROOT, "case-"));

export function put(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(
    path,
    typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
  );
  return path;
}

export const readText = (...parts) => readFileSync(join(...parts), "utf8");
export const readJson = (...parts) => JSON.parse(readText(...parts));
export const readLines = (...parts) =>
  readText(...parts)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

/** Each task's entry in a run's results.json, by uuid. */
export function dialoguesOf(folder) {
  const domains = Object.values(readJson(folder, "report/results.json").domains);
  return Object.fromEntries(
    domains.flatMap(({ dialogues }) => dialogues).map((dialogue) => [dialogue.uuid, dialogue]),
  );
}

export const journalTasks = (folder) =>
  readLines(folder, "journal.jsonl").filter(({ type }) => type === "task");
