import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { HarnessFault, messageOf } from "../util/errors.js";

/** How long output may still come after the group has ended, from a process that left it. */
const DRAIN_MS = 500;
/** How long a process may take to end once its input has, as for its exit handlers. */
const EXIT_MS = 1000;

/** A watcher waits on descriptor 3, which closes even if the runner is killed, and then ends the group. */
const WITH_WATCHER = '(read _ <&3; kill -9 0) >/dev/null 2>&1 4>&- 5>&- & exec "$@" 3<&-';

export interface ProcessGroup {
  child: ChildProcess;
  /** The exit code or the signal's name, once all that the group wrote has been read. */
  ended: Promise<number | string>;
  kill(): void;
  /** Gives it a moment to end by itself, and then kills it. Never rejects. */
  seeOut(): Promise<void>;
}

export interface GroupOptions {
  env: NodeJS.ProcessEnv;
  stdin: "pipe" | "inherit";
  /** Adds pipes as descriptors 4 and 5. */
  hasChannel?: boolean;
}

/**
 * Starts a shell command, or a program with its arguments, in a process group of its own. All of the group ends
 * with its first process, and with this one. Ctrl-C does not reach it.
 */
export function startGroup(command: string | string[], { env, stdin, hasChannel }: GroupOptions): ProcessGroup {
  const isPosix = process.platform !== "win32";
  const isShell = typeof command === "string";
  const [program = "", ...args] = isShell ? [command] : command;
  const stdio = [stdin, ...Array<"pipe">(hasChannel ? 5 : 3).fill("pipe")];
  const words = isShell ? ["sh", "-c", command] : command;
  const child = isPosix
    ? spawn("/bin/sh", ["-c", WITH_WATCHER, "sh", ...words], { env, stdio, detached: true })
    : spawn(program, args, { env, stdio, shell: isShell });
  let isGone = false;
  const kill = (): void => {
    try {
      // Once the group is gone, its id may be another's.
      if (isGone || !child.pid) return;
      if (isPosix) process.kill(-child.pid, "SIGKILL");
      else spawn("taskkill", ["/pid", String(child.pid), "/t", "/f"]).on("error", () => undefined);
    } catch {
      // It has just ended.
    }
  };
  // A broken pipe means that the process has ended, which its exit reports.
  for (const stream of child.stdio ?? []) stream?.on("error", () => undefined);
  const closed = once(child, "close").catch(() => undefined);
  const awaitEnd = async (): Promise<number | string> => {
    try {
      const [code, killedBy] = await once(child, "exit");
      kill();
      await Promise.race([closed, sleep(DRAIN_MS, undefined, { ref: false })]);
      return code ?? killedBy;
    } catch (error) {
      throw new HarnessFault(`The agent's process could not be started: ${messageOf(error)}`);
    } finally {
      isGone = true;
      for (const stream of child.stdio ?? []) stream?.destroy();
    }
  };
  const ended = awaitEnd();
  const seeOut = async (): Promise<void> => {
    const over = ended.catch(() => undefined);
    await Promise.race([over, sleep(EXIT_MS, undefined, { ref: false })]);
    kill();
    await over;
  };
  return { child, kill, ended, seeOut };
}
