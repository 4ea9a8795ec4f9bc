import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { scratch } from "./files.js";

/** The command, in the copy that bundle-package.ts makes. */
export const TOOLGAUGE = join(process.env.TEST_ROOT, "package/dist/cli/bin/toolgauge.js");

/** Starts a program in a folder of its own. It is killed when the test ends, if it is still there. */
export function start(command, args, { cwd = scratch(), env = {}, input = "", outlivesTest = false } = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  const seen = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      seen[stream] += text;
    });
  }
  child.stdin.on("error", () => undefined).end(input);
  const ended = once(child, "close").then(([code]) => ({ code, cwd, ...seen }));
  const stop = (signal = "SIGTERM") => child.kill(signal) && ended;
  if (!outlivesTest) onTestFinished(() => stop());
  const printed = (pattern, patienceMs) =>
    until(() => {
      if (child.exitCode !== null && !pattern.test(seen.stdout + seen.stderr))
        throw new Error(`It ended first: ${seen.stderr}`);
      return pattern.exec(seen.stdout + seen.stderr)?.[0];
    }, patienceMs);
  return { child, seen, ended, stop, printed };
}

export const startToolgauge = (args, options) => start(process.execPath, [TOOLGAUGE, ...args], options);
export const toolgauge = (args, options) => startToolgauge(args, options).ended;

export async function until(check, patienceMs = 100_000) {
  for (const deadline = Date.now() + patienceMs; Date.now() < deadline; await sleep(10)) {
    const found = await check();
    if (found) return found;
  }
  throw new Error(`Never came true: ${check}`);
}

export function isAlive(pid) {
  try {
    // A killed process that nobody has reaped yet still takes signals.
    return (
      process.kill(pid, 0) &&
      !/\) Z /.test(process.platform === "linux" ? readFileSync(`/proc/${pid}/stat`, "utf8") : "")
    );
  } catch {
    return false;
  }
}
