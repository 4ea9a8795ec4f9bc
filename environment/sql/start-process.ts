import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { compiledPath } from "../../util/package-info.js";
import { type Frame, FrameReader } from "./frames.js";

export const HEAP_LIMIT_MIB = 2048;

export interface QueryProcess {
  send(bytes: Buffer): void;
  kill(): void;
}

/** Starts a query process, which never keeps Node alive. `onEnd` gets the signal, exit code or error. */
export function startQueryProcess(
  onReply: (reply: Frame) => void,
  onEnd: (cause: string) => void,
): QueryProcess {
  const entry = compiledPath("environment/sql/query-process.js");
  const { TZ, TMPDIR, SystemRoot } = process.env;
  const child = spawn(
    process.execPath,
    [`--max-old-space-size=${HEAP_LIMIT_MIB}`, entry, String(process.pid)],
    {
      // It needs no keys, and starts faster without the parent's Node options.
      env: { SQLITE_USE_URI: "1", TZ, TMPDIR, SystemRoot },
      stdio: ["ignore", "ignore", "ignore", "pipe"],
    },
  );
  child.on("exit", (code, signal) => onEnd(signal ?? `exit code ${code}`));
  child.on("error", (error) => onEnd(error.message));
  child.unref();

  // A missing or broken pipe means that there is no process, which the events above report.
  const pipe = child.stdio?.[3] as Socket | undefined;
  const replies = new FrameReader();
  pipe?.unref().on("error", () => undefined);
  pipe?.on("data", (chunk: Buffer) => {
    for (const reply of replies.push(chunk)) onReply(reply);
  });
  return { send: (bytes) => pipe?.write(bytes), kill: () => child.kill("SIGKILL") };
}
