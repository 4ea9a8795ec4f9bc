import { spawn } from "node:child_process";

const pending = new Set<() => void>();

function runPending(): void {
  // The latest first: a server must end before its folder is removed.
  for (const cleanUp of [...pending].reverse()) cleanUp();
}

/**
 * Cleans up if this process ends first. An ordinary exit calls `cleanUp`. A signal allows no code to run, so outside
 * Windows a shell waits for our end of a pipe to close, and then runs `script` with `operand` as `$1`.
 * @returns What calls both off.
 */
export function afterExit(cleanUp: () => void, script: string, operand: string): () => void {
  const watcher =
    process.platform === "win32"
      ? undefined
      : spawn("/bin/sh", ["-c", `read _; ${script}`, "sh", operand], {
          cwd: "/",
          detached: true,
          env: { PATH: process.env.PATH },
          stdio: ["pipe", "ignore", "ignore"],
        });
  watcher?.on("error", () => undefined).unref();
  const callOff = (): void => {
    watcher?.kill("SIGKILL");
    pending.delete(atExit);
    if (pending.size === 0) process.off("exit", runPending);
  };
  const atExit = (): void => {
    try {
      cleanUp();
      callOff();
    } catch {
      // The watcher tries again.
    }
  };
  if (pending.size === 0) process.on("exit", runPending);
  pending.add(atExit);
  return callOff;
}
