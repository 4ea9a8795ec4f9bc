import { closeSync, ftruncateSync, openSync, readSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { contentHash, taskHash } from "../formats/content-hash.js";
import {
  Journal,
  type JournalEntry,
  journalPath,
  type RunHeader,
  type TaskEntry,
  taskEntrySchema,
} from "../formats/journal.js";
import { hashFile } from "../util/files.js";
import { sha256 } from "../util/json.js";
import { checked } from "../util/json-file.js";
import { fileLines } from "../util/lines.js";
import { buildId, VERSION } from "../util/package-info.js";
import { writeTextFile } from "../util/write-file.js";
import { withSecretsHidden } from "./hide-secrets.js";
import type { ToolOffer } from "./recorded-tools.js";

/** A line must fit in one of Node's strings to be read back. */
const MAX_LINE_BYTES = 400 * 2 ** 20;
const TOO_LARGE = "The messages and model requests of this task were too large to keep.";

/** Undefined for an entry that is too large. */
function lineOf(entry: JournalEntry): string | undefined {
  try {
    const line = JSON.stringify(entry);
    return Buffer.byteLength(line) <= MAX_LINE_BYTES ? line : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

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

  /** Goes on with a journal under another header. Its entries stay, for what they cost. Its seals cannot. */
  static continueAs(journal: Journal, header: RunHeader): JournalWriter {
    function* lines(): Generator<string> {
      yield `${JSON.stringify(header)}\n`;
      for (const { bytes, offset } of fileLines(journal.path)) {
        const line = bytes.toString("utf8");
        if (offset > 0 && offset < journal.size && !line.startsWith('{"type":"seal"')) yield `${line}\n`;
      }
    }
    writeTextFile(journal.path, lines());
    return new JournalWriter(Journal.open(dirname(journal.path)) as Journal);
  }

  appendTask(attempted: Omit<TaskEntry, "tools">, offer: ToolOffer | undefined): TaskEntry {
    const entry: TaskEntry = {
      ...withSecretsHidden(attempted),
      tools: offer ? { list: this.toolListId(offer.names), offered: offer.offered } : null,
    };
    entry.sha256 = taskHash(entry);
    // One line that cannot be read back would cost the whole run.
    checked(taskEntrySchema, entry, `The record of task ${entry.uuid}`);
    const line = lineOf(entry);
    if (line === undefined) Object.assign(entry, { messages: [TOO_LARGE], exchanges: undefined });
    this.append(entry, line);
    return entry;
  }

  /** Closes this invocation's part of the journal, and returns the run's content hash. */
  seal(maxCost: number | undefined): string {
    const content_sha256 = contentHash(this.journal);
    this.append({
      type: "seal",
      content_sha256,
      journal_sha256: hashFile(this.journal.path),
      toolgauge: VERSION,
      build: buildId(),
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

  private append(entry: JournalEntry, line: string = JSON.stringify(entry)): void {
    const offset = this.journal.size;
    this.write(`${line}\n`);
    this.journal.index(entry, offset, this.journal.size - offset - 1);
  }

  private write(text: string): void {
    const bytes = Buffer.from(text);
    writeFileSync(this.descriptor, bytes);
    this.journal.size += bytes.length;
  }
}
