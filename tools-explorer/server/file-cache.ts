import { statSync } from "node:fs";

interface Kept<T> {
  value: T;
  stamp: string;
  trustedUntil: number;
}

/** Keeps what was worked out from files until one of them changes. The least recently used goes first. */
export class FileCache<T> {
  private readonly kept = new Map<string, Kept<T>>();

  /** A value that took t to make is kept for `patience` times t, even though its files change. */
  constructor(
    private readonly maxEntries: number,
    private readonly patience: number = 0,
  ) {}

  get(paths: string[], make: () => T): T {
    const key = paths.join("\0");
    const stamp = paths.map(stampOf).join();
    let entry = this.kept.get(key);
    if (!entry || (entry.stamp !== stamp && performance.now() >= entry.trustedUntil)) {
      const started = performance.now();
      const value = make();
      const now = performance.now();
      entry = { value, stamp, trustedUntil: now + this.patience * (now - started) };
    }
    this.kept.delete(key);
    this.kept.set(key, entry);
    for (const old of [...this.kept.keys()].slice(0, -this.maxEntries)) this.kept.delete(old);
    return entry.value;
  }
}

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`;
}
