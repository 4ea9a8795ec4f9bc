import { closeSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { oneLine } from "../util/printable.js";
import { redact } from "../util/secrets.js";

/** run.log: a line for each event, for people to read. */
export class RunLog {
  private readonly descriptor: number;

  constructor(folder: string) {
    this.descriptor = openSync(join(folder, "run.log"), "a");
  }

  write(text: string): void {
    writeFileSync(this.descriptor, `${new Date().toISOString()} ${oneLine(redact(text))}\n`);
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
