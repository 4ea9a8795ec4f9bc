import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { InputError } from "./errors.js";
import { isRecord, isTooDeep, tryParseJson } from "./json.js";
import { readJsonFile } from "./json-file.js";
import { MAX_FILE_BYTES } from "./text-file.js";

const CHUNK_BYTES = 1 << 16;

/**
 * A JSON array of records with a `uuid`. Only where each record lies is kept in memory, and a record is read
 * when asked for. Every record is checked at the start, so that a bad one stops work before it begins.
 */
export class RecordFile<T> {
  /** The ids that more than one record has. The last of them counts, as in VAKRA. */
  readonly repeated: string[] = [];
  private readonly positions = new Map<string, number>();
  /** The start and the end of each record, in bytes. */
  private bounds: number[] = [];
  /** In place of `bounds`, for a file that is not plain UTF-8 JSON. */
  private held?: unknown[];
  private readonly window = { start: 0, bytes: Buffer.alloc(0) };
  private readonly stamp: string;

  constructor(
    private readonly path: string,
    private readonly convert: (record: unknown, label: string) => T,
  ) {
    this.stamp = stampOf(path);
    if (this.indexFromDisk()) return;
    // The whole-file reader takes other encodings, and names what is wrong with a broken file.
    const records = readJsonFile(path);
    if (!Array.isArray(records))
      throw new InputError(`${path} does not hold a JSON array.`, "Put its records between [ and ].");
    this.positions.clear();
    this.repeated.length = 0;
    this.held = records;
    for (const [position, record] of records.entries()) this.note(record, position);
  }

  get size(): number {
    return this.positions.size;
  }

  has(uuid: string): boolean {
    return this.positions.has(uuid);
  }

  keys(): IterableIterator<string> {
    return this.positions.keys();
  }

  get(uuid: string): T | undefined {
    const position = this.positions.get(uuid);
    return position === undefined
      ? undefined
      : this.convert(this.held?.[position] ?? this.read(position), this.path);
  }

  /** A record as it is written, which still tells `5.0` from `5`. */
  textOf(uuid: string): string {
    const position = this.positions.get(uuid) ?? 0;
    return this.held ? JSON.stringify(this.held[position]) : (this.textAt(position) ?? "");
  }

  *values(): Generator<T> {
    for (const uuid of this.keys()) yield this.get(uuid) as T;
  }

  private note(record: unknown, position: number): void {
    this.convert(record, `${this.path}, record ${position}`);
    const { uuid } = record as { uuid: string };
    if (this.positions.has(uuid)) this.repeated.push(uuid);
    this.positions.set(uuid, position);
  }

  private indexFromDisk(): boolean {
    const bounds = statSync(this.path, { throwIfNoEntry: false })?.isFile() && recordBounds(this.path);
    if (!bounds) return false;
    this.bounds = bounds;
    for (let position = 0; position < bounds.length / 2; position++) {
      const record = this.read(position);
      if (!isRecord(record) || isTooDeep(record)) return false;
      this.note(record, position);
    }
    return true;
  }

  private read(position: number): unknown {
    return tryParseJson(this.textAt(position) ?? "");
  }

  private textAt(position: number): string | undefined {
    const [start = 0, end = 0] = this.bounds.slice(2 * position, 2 * position + 2);
    const { window } = this;
    if (end - start > MAX_FILE_BYTES) {
      const limit = `${MAX_FILE_BYTES / 2 ** 20} MiB`;
      throw new InputError(`${this.path}, record ${position} is over the limit of ${limit}.`, "Shorten it.");
    }
    if (start < window.start || end > window.start + window.bytes.length) {
      if (stampOf(this.path) !== this.stamp)
        throw new InputError(`${this.path} changed while it was in use.`, "Start again.");
      const bytes = Buffer.allocUnsafe(Math.max(CHUNK_BYTES, end - start));
      const descriptor = openSync(this.path, "r");
      Object.assign(window, {
        start,
        bytes: bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start)),
      });
      closeSync(descriptor);
    }
    const bytes = window.bytes.subarray(start - window.start, end - window.start);
    return isUtf8(bytes) ? bytes.toString("utf8") : undefined;
  }
}

/** How many records a file has, without parsing them. A file that cannot be read has none. */
export function countRecords(path: string): number {
  try {
    return (recordBounds(path)?.length ?? 0) / 2 || new RecordFile(path, () => undefined).size;
  } catch {
    return 0;
  }
}

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.size} ${stats?.mtimeMs}`;
}

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;

/** Undefined unless the file is exactly `[`, objects with commas between them, and `]`. */
function recordBounds(path: string): number[] | undefined {
  const bounds: number[] = [];
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  const descriptor = openSync(path, "r");
  let offset = 0;
  let depth = 0;
  let inString = false;
  let isEscaped = false;
  let between = "";
  try {
    for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk)) {
      for (let at = 0; at < size; at++) {
        const byte = chunk[at] as number;
        if (inString) {
          inString = isEscaped || byte !== QUOTE;
          isEscaped = !isEscaped && byte === BACKSLASH;
        } else if (byte === OPEN_BRACE && depth++ === 0) {
          if (between !== (bounds.length === 0 ? "[" : ",")) return undefined;
          between = "";
          bounds.push(offset + at);
        } else if (depth > 0) {
          inString = byte === QUOTE;
          if (byte === CLOSE_BRACE && --depth === 0) bounds.push(offset + at + 1);
        } else if (![0x20, 0x0a, 0x0d, 0x09].includes(byte)) {
          if (between !== "") return undefined;
          between = String.fromCharCode(byte);
        }
      }
      offset += size;
    }
  } finally {
    closeSync(descriptor);
  }
  return depth === 0 && between === "]" && bounds.length > 0 ? bounds : undefined;
}
