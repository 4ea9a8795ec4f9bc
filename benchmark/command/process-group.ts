import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

const MAX_OUTPUT_BYTES = 8_000_000;
const KEPT_STDERR_CHARACTERS = 4000;
/** How long output may still come after the group has ended, from a process that left it. */
const DRAIN_MS = 500;

/** A watcher waits on descriptor 3, which closes even if the runner is killed, and then ends the group. */
const WITH_WATCHER = '(read _ <&3; kill -9 0) >/dev/null 2>&1 & exec sh -c "$0" 3<&-';

export interface Ended {
  /** The exit code, or the signal's name. */
  status: number | string;
  stdout: string;
  stderr: string;
}

/** Runs the user's command in a process group of its own, all of which ends with it or with `signal`. */
export async function runInGroup(
  command: string,
  input: string,
  env: NodeJS.ProcessEnv,
  signal: AbortSignal,
): Promise<Ended> {
  const isPosix = process.platform !== "win32";
  const child = isPosix
    ? spawn("sh", ["-c", WITH_WATCHER, command], {
        env,
        detached: true,
        stdio: ["pipe", "pipe", "pipe", "pipe"],
      })
    : spawn(command, { env, shell: true });
  const endGroup = (): void => {
    try {
      if (isPosix && child.pid) process.kill(-child.pid, "SIGKILL");
      else spawn("taskkill", ["/pid", String(child.pid), "/t", "/f"]).on("error", () => undefined);
    } catch {
      // The group is already gone.
    }
  };
  const chunks: Buffer[] = [];
  let [size, stderr] = [0, ""];
  child.stdout.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size <= MAX_OUTPUT_BYTES) chunks.push(chunk);
    else endGroup();
  });
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(-KEPT_STDERR_CHARACTERS);
  });
  child.stdin.on("error", () => undefined).end(input);
  signal.addEventListener("abort", endGroup);
  if (signal.aborted) endGroup();
  const closed = once(child, "close").catch(() => undefined);
  try {
    const [code, killedBy] = await once(child, "exit");
    endGroup();
    await Promise.race([closed, sleep(DRAIN_MS, undefined, { ref: false })]);
    if (size > MAX_OUTPUT_BYTES)
      throw new Error(`The agent printed more than the limit of ${MAX_OUTPUT_BYTES} bytes.`);
    return { status: code ?? killedBy, stdout: Buffer.concat(chunks).toString("utf8"), stderr };
  } finally {
    signal.removeEventListener("abort", endGroup);
    for (const stream of child.stdio) stream?.destroy();
  }
}
