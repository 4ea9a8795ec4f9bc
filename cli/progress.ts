import { oneLine } from "../util/printable.js";
import { printNotice } from "./output.js";

const BAR_WIDTH = 24;
const REDRAW_MS = 80;
const LINE_EVERY_MS = 10_000;

/** A bar on a terminal. Elsewhere, a plain line for each tenth of the work or each ten seconds. */
export class ProgressDisplay {
  private readonly startedAt = performance.now();
  private startedWith?: number;
  private shownAt = Number.NEGATIVE_INFINITY;
  private shownTenth = -1;
  private isDrawn = false;

  constructor(
    private readonly label: string,
    private readonly format: (amount: number) => string = String,
  ) {}

  update(done: number, total: number): void {
    const now = performance.now();
    this.startedWith ??= done;
    const share = total > 0 ? Math.min(1, done / total) : 1;
    const amounts = `${this.format(done)}/${this.format(total)}`;
    if (!process.stderr.isTTY || process.env.TERM === "dumb") {
      const tenth = Math.floor(share * 10);
      if (tenth === this.shownTenth && now - this.shownAt < LINE_EVERY_MS) return;
      this.shownTenth = tenth;
      this.shownAt = now;
      return void printNotice(`${this.label}: ${amounts}`);
    }
    if (share < 1 && now - this.shownAt < REDRAW_MS) return;
    const filled = Math.round(share * BAR_WIDTH);
    const pace = (now - this.startedAt) / (done - this.startedWith);
    const left = share < 1 && Number.isFinite(pace) ? `, ${duration((pace * (total - done)) / 1000)} left` : "";
    const line = `${oneLine(this.label)} ${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${amounts}${left}`;
    process.stderr.write(
      `\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}${share < 1 ? "" : "\n"}`,
    );
    this.shownAt = now;
    this.isDrawn = share < 1;
  }

  /** Prints a line above the bar. */
  say(text: string): void {
    this.clear();
    printNotice(oneLine(text));
  }

  clear(): void {
    if (this.isDrawn) process.stderr.write("\r\x1b[K");
    this.isDrawn = false;
  }
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
