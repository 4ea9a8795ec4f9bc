import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { draftPath } from "./drafts.js";

const FLUSH_AT = 1 << 18;

/** Writes a file piece by piece and shows it only when whole, so a crash never leaves half of one. */
export class AtomicFile {
  private readonly temporary: string;
  private readonly descriptor: number;
  private pending = "";

  constructor(private readonly path: string) {
    mkdirSync(dirname(path), { recursive: true });
    this.temporary = draftPath(path);
    this.descriptor = openSync(this.temporary, "w");
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= FLUSH_AT) this.flush();
  }

  commit(): void {
    this.flush();
    closeSync(this.descriptor);
    renameSync(this.temporary, this.path);
  }

  discard(): void {
    closeSync(this.descriptor);
    rmSync(this.temporary, { force: true });
  }

  private flush(): void {
    writeFileSync(this.descriptor, this.pending);
    this.pending = "";
  }
}

export function writeTextFile(path: string, pieces: string | Iterable<string>): void {
  const file = new AtomicFile(path);
  try {
    for (const piece of typeof pieces === "string" ? [pieces] : pieces) file.write(piece);
  } catch (error) {
    file.discard();
    throw error;
  }
  file.commit();
}

export function writeJsonFile(path: string, value: unknown): void {
  writeTextFile(path, `${JSON.stringify(value, null, 2)}\n`);
}

/** Writes a JSON array without holding it in memory. With an indent of 0 each record takes one line. */
export function writeJsonArray(path: string, records: Iterable<unknown>, indent = 2): void {
  function* pieces(): Generator<string> {
    let before = "[\n";
    for (const record of records) {
      yield before + JSON.stringify(record, null, indent);
      before = ",\n";
    }
    yield before === "[\n" ? "[]\n" : "\n]\n";
  }
  writeTextFile(path, pieces());
}
