import { printable, printableJson } from "../util/printable.js";
import { hiddenIn, redact, withoutKeys } from "../util/secrets.js";

/** Results go to stdout. */
export function print(text: string): void {
  process.stdout.write(`${printable(withoutKeys(text))}\n`);
}

/** Progress, notices and errors go to stderr. */
export function printNotice(text: string): void {
  process.stderr.write(`${printable(redact(text))}\n`);
}

export function printJson(value: unknown): void {
  const shown = hiddenIn(JSON.parse(JSON.stringify(value) ?? "null"), withoutKeys);
  process.stdout.write(`${printableJson(JSON.stringify(shown, null, 2))}\n`);
}

/** The first column is aligned left and the others right. */
export function table(rows: (string | number)[][]): string {
  const widths = (rows[0] ?? []).map((_, column) =>
    Math.max(...rows.map((row) => String(row[column] ?? "").length)),
  );
  const pad = (cell: string | number, column: number): string =>
    column === 0 ? String(cell).padEnd(widths[0] ?? 0) : String(cell).padStart(widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

/** Ends the process once its output is written, whatever timers or sockets an agent left open. */
export async function exitWhenFlushed(): Promise<never> {
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))),
  );
  process.exit();
}
