import { closeSync, ftruncateSync, openSync, readSync, writeFileSync } from "node:fs";
import { Journal, type JournalEntry, journalPath, type RunHeader } from "../formats/journal.js";
import { sha256 } from "../formats/json.js";
import { redact } from "../formats/secrets.js";
import type { ToolDefinition } from "../formats/tools.js";

/** Appends to a run's journal. Each entry is with the operating system before `append` returns. */
export class JournalWriter {
  private readonly descriptor: number;
  private readonly listIds = new WeakMap<readonly ToolDefinition[], string>();

  private constructor(readonly journal: Journal) {
    this.descriptor = openSync(journal.path, "a+");
    // Drops a line that a crash cut short. Its task was never reported as finished.
    ftruncateSync(this.descriptor, journal.size);
    const lastByte = Buffer.from("\n");
    if (journal.size > 0) readSync(this.descriptor, lastByte, 0, 1, journal.size - 1);
    if (lastByte[0] !== 10) this.write("\n");
  }

  static create(folder: string, header: RunHeader): JournalWriter {
    const writer = new JournalWriter(new Journal(journalPath(folder), header));
    writer.append(header);
    return writer;
  }

  static continue(journal: Journal): JournalWriter {
    return new JournalWriter(journal);
  }

  append(entry: JournalEntry): void {
    const offset = this.journal.size;
    this.write(`${redact(JSON.stringify(entry))}\n`);
    this.journal.index(entry, offset, this.journal.size - offset - 1);
  }

  /** The id of a tool list, which is written once however many tasks use it. */
  toolListId(tools: readonly ToolDefinition[]): string {
    const known = this.listIds.get(tools);
    if (known) return known;
    const names = tools.map(({ name }) => name);
    const id = sha256(JSON.stringify(names)).slice(0, 16);
    if (!this.journal.toolLists.has(id)) this.append({ type: "tools", id, names });
    this.listIds.set(tools, id);
    return id;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private write(text: string): void {
    const bytes = Buffer.from(text);
    writeFileSync(this.descriptor, bytes);
    this.journal.size += bytes.length;
  }
}
