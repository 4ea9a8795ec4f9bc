import { appendFileSync, existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import * as z from "zod";
import { tryParseJson } from "../util/json.js";
import { fileLines } from "../util/lines.js";

const VERSION = 1;
const entrySchema = z.object({
  version: z.literal(VERSION),
  key: z.string(),
  reply: z.string(),
  adaptations: z.array(z.string()).optional(),
});

export type CachedVerdict = Pick<z.infer<typeof entrySchema>, "reply" | "adaptations">;

/** A judge's readable replies, by the hash of all that the model was shown, so that only changed cases are judged again. */
export class VerdictCache {
  private readonly verdicts = new Map<string, CachedVerdict>();
  private endsMidLine = false;

  /** With no path, verdicts are kept for this process only. */
  constructor(private readonly path?: string) {
    if (!path || !existsSync(path)) return;
    for (const { bytes, terminated } of fileLines(path)) {
      // A damaged line costs one judge call, so it is passed over.
      const entry = entrySchema.safeParse(tryParseJson(bytes.toString("utf8"))).data;
      if (entry) this.verdicts.set(entry.key, entry);
      this.endsMidLine = !terminated;
    }
  }

  get(key: string): CachedVerdict | undefined {
    return this.verdicts.get(key);
  }

  set(key: string, verdict: CachedVerdict): void {
    this.verdicts.set(key, verdict);
    if (!this.path) return;
    mkdirSync(dirname(this.path), { recursive: true });
    const line = JSON.stringify({ version: VERSION, key, ...verdict });
    appendFileSync(this.path, `${this.endsMidLine ? "\n" : ""}${line}\n`);
    this.endsMidLine = false;
  }
}
