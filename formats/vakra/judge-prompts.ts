import { existsSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { InputError } from "../../util/errors.js";
import { checked, checkFormat, readJsonFile } from "../../util/json-file.js";
import { writeJsonFile } from "../../util/write-file.js";

const promptsSchema = z.object({ correctness: z.string(), groundedness: z.string() });

/** VAKRA's two judge prompts, as the import read them from a user's checkout. They are Python format strings. */
export type JudgePrompts = z.infer<typeof promptsSchema>;

const FORMAT = "toolgauge-judge-prompts";
const VERSION = 1;
const pathIn = (root: string): string => join(root, "catalogs", "vakra", "judge-prompts.json");

export function writeJudgePrompts(root: string, prompts: JudgePrompts): void {
  writeJsonFile(pathIn(root), { format: FORMAT, version: VERSION, ...prompts });
}

export function readJudgePrompts(root: string): JudgePrompts {
  if (!existsSync(pathIn(root))) {
    throw new InputError(
      "--scoring vakra needs VAKRA's judge prompts, which Toolgauge does not ship.",
      `Run: toolgauge import vakra CHECKOUT --data ${root}`,
    );
  }
  const content = readJsonFile(pathIn(root));
  checkFormat(content, FORMAT, VERSION, pathIn(root));
  return checked(promptsSchema, content, pathIn(root));
}

export function fillPrompt(prompt: string, values: Record<string, string>): string {
  return prompt.replace(/\{\{|\}\}|\{(\w+)\}/g, (part, name?: string) =>
    name ? (values[name] ?? part) : part.slice(1),
  );
}
