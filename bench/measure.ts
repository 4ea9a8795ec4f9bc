import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { compiledPath } from "../formats/package-info.js";
import { peakMemory } from "./peak-memory.js";

/** One figure of a benchmark, and the bound that it should keep. */
export interface Figure {
  name: string;
  value: number;
  unit: string;
  /** The measurements behind it. */
  detail: string;
  atMost?: number;
  atLeast?: number;
}

export type Bench = (scratch: string) => Promise<Figure[]>;

export const TOOLGAUGE: string = compiledPath("cli/bin/toolgauge.js");

export function median(values: number[]): number {
  return values.toSorted((left, right) => left - right)[values.length >> 1] ?? Number.NaN;
}

export async function timed(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

export interface ProcessCost {
  ms: number;
  /** The peaks of the process and of its query processes, added up. */
  megabytes: number;
  stdout: string;
}

/** Runs Node in a process of its own, so that its memory is not ours. Memory is read from /proc, so only on Linux. */
export async function costOf(args: string[], env: NodeJS.ProcessEnv = {}): Promise<ProcessCost> {
  const started = performance.now();
  const child = spawn(process.execPath, args, {
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const stopWatching = peakMemory(child.pid ?? 0);
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  const cost = { ms: performance.now() - started, megabytes: stopWatching(), stdout };
  if (code !== 0) throw new Error(`node ${args.join(" ")} ended with ${code}: ${stderr.slice(-1000)}`);
  return cost;
}

export const ms = (value: number): string =>
  value >= 1000 ? `${(value / 1000).toFixed(1)} s` : `${value.toPrecision(3)} ms`;
