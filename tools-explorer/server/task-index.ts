import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { setImmediate as letOthersRun } from "node:timers/promises";
import type { TaskReport } from "../../formats/report.js";
import { reportPath } from "../../formats/report-files.js";
import { InputError } from "../../util/errors.js";
import { isRecord, tryParseJson } from "../../util/json.js";
import { LineSplitter } from "../../util/lines.js";
import type { TaskId } from "../api.js";
import { NotFound } from "./requests.js";
import { type Searchable, searchable } from "./task-filter.js";

interface Entry extends Searchable {
  offset: number;
  length: number;
}

const CHUNK_BYTES = 1 << 18;

const keyOf = ({ domain, uuid }: TaskId): string => `${domain}/${uuid}`;

/** Where each task of a report lies. It reads only as far as it is asked to, so size does not delay a first page. */
export class TaskIndex {
  private readonly path: string;
  private readonly entries: Entry[] = [];
  private readonly byId = new Map<string, Entry>();
  private readonly splitter = new LineSplitter();
  private bytesRead = 0;
  private lineStart = 0;
  private isDamaged = false;

  constructor(private readonly folder: string) {
    this.path = reportPath(folder, "tasks.jsonl");
  }

  async *all(): AsyncGenerator<Entry> {
    for (let at = 0; at < this.entries.length || this.readMore(); ) {
      while (at < this.entries.length) yield this.entries[at++] as Entry;
      await letOthersRun();
    }
  }

  async find(id: TaskId): Promise<TaskReport | undefined> {
    while (!this.byId.has(keyOf(id)) && this.readMore()) await letOthersRun();
    const entry = this.byId.get(keyOf(id));
    return entry && this.parse(this.bytesAt(entry.offset, entry.length));
  }

  async report(id: TaskId): Promise<TaskReport> {
    const report = await this.find(id);
    if (report) return report;
    throw new NotFound(`The run has no task "${id.uuid}" in "${id.domain}".`, "Choose one from its list.");
  }

  /** False at the end of the file. */
  private readMore(): boolean {
    if (this.isDamaged || !existsSync(this.path)) throw this.damaged();
    const chunk = this.bytesAt(this.bytesRead, CHUNK_BYTES);
    if (chunk.length === 0 && this.splitter.pendingBytes === 0) return false;
    this.bytesRead += chunk.length;
    for (const line of this.splitter.push(chunk.length > 0 ? chunk : Buffer.from("\n"))) {
      const task = this.parse(line);
      const found = searchable(task, task.answer, [task.reason, ...task.calls.map(({ name }) => name)]);
      const entry = { ...found, offset: this.lineStart, length: line.length };
      this.entries.push(entry);
      this.byId.set(keyOf(task), entry);
      this.lineStart += line.length + 1;
    }
    return true;
  }

  private parse(line: Buffer): TaskReport {
    const task = tryParseJson(line.toString("utf8").replace(/^\uFEFF/, ""));
    if (isRecord(task) && typeof task.question === "string" && Array.isArray(task.calls))
      return task as unknown as TaskReport;
    this.isDamaged = true;
    throw this.damaged();
  }

  private damaged(): InputError {
    return new InputError(
      `${this.path} is missing or damaged.`,
      `Make it again: toolgauge evaluate ${this.folder}`,
    );
  }

  private bytesAt(offset: number, length: number): Buffer {
    const descriptor = openSync(this.path, "r");
    try {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, readSync(descriptor, bytes, 0, length, offset));
    } finally {
      closeSync(descriptor);
    }
  }
}
