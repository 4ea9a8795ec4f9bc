import { closeSync, ftruncateSync, openSync, readSync, writeFileSync } from "node:fs";
import { contentHash, taskHash } from "../formats/content-hash.js";
import { hashFile } from "../formats/dataset.js";
import { Journal, type JournalEntry, journalPath, type RunHeader, type TaskEntry } from "../formats/journal.js";
import { sha256 } from "../formats/json.js";
import { redact } from "../formats/secrets.js";
import type { ToolOffer } from "./recorded-tools.js";

/** Appends to a run's journal. Each entry is with the operating system before `append` returns. */
export class JournalWriter {
  private readonly descriptor: number;
  private readonly listIds = new WeakMap<string[], string>();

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

  appendTask(attempted: Omit<TaskEntry, "tools">, offer: ToolOffer | undefined): TaskEntry {
    const entry: TaskEntry = {
      ...attempted,
      tools: offer ? { list: this.toolListId(offer.names), offered: offer.offered } : null,
    };
    entry.sha256 = taskHash(entry);
    this.append(entry);
    return entry;
  }

  /** Closes a sitting, and returns the run's content hash. */
  seal(maxCost: number | undefined): string {
    const content_sha256 = contentHash(this.journal);
    this.append({
      type: "seal",
      content_sha256,
      journal_sha256: hashFile(this.journal.path),
      max_cost: maxCost,
    });
    return content_sha256;
  }

  /** The id of a tool list, which is written once however many tasks use it. */
  private toolListId(names: string[]): string {
    const id = this.listIds.get(names) ?? sha256(JSON.stringify(names)).slice(0, 16);
    if (!this.journal.toolLists.has(id)) this.append({ type: "tools", id, names });
    this.listIds.set(names, id);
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
