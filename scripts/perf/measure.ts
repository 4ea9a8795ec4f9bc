import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { compiledPath } from "../../util/package-info.js";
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

export interface Service {
  /** The part of its output that said it was ready. */
  announced: string;
  stop(): Promise<unknown>;
  signal(name: NodeJS.Signals): void;
}

/** Starts a program that stays, and waits until it prints that it is ready. */
export function startService(command: string, args: string[], ready: RegExp): Promise<Service> {
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"] });
  const closed = new Promise((done) => child.on("close", done));
  const stop = (): Promise<unknown> => {
    child.kill();
    return closed;
  };
  return new Promise((resolve, reject) => {
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        output = (output + chunk).slice(-5000);
        const announced = ready.exec(output)?.[0];
        if (announced) resolve({ announced, stop, signal: (name) => void child.kill(name) });
      });
    }
    child.on("error", (error) => reject(new Error(`${command} is needed for this: ${error.message}`)));
    void closed.then(() => reject(new Error(`${command} ended early: ${output}`)));
  });
}

export const ms = (value: number): string =>
  value >= 1000 ? `${(value / 1000).toFixed(1)} s` : `${value.toPrecision(3)} ms`;
