import { closeSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { redact } from "../formats/secrets.js";

/** Text from agents and data on one line, with nothing in it that a terminal would act on. */
function oneLine(text: string): string {
  return redact(text).replace(/\p{Cc}+/gu, " ");
}

/** run.log: a line for each event, for people to read. */
export class RunLog {
  private readonly descriptor: number;

  constructor(folder: string) {
    this.descriptor = openSync(join(folder, "run.log"), "a");
  }

  write(text: string): void {
    writeFileSync(this.descriptor, `${new Date().toISOString()} ${oneLine(text)}\n`);
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
