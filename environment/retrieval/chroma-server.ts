import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { createServer } from "node:net";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../util/errors.js";

export interface ChromaServer {
  url: string;
  /** Settles when the server has ended, for any reason. */
  ended: Promise<unknown>;
  stop(): Promise<void>;
}

const START_LIMIT_MS = 60_000;

/** Starts a Chroma server on loopback: the one in the npm package if it runs here, else Python's. */
export async function startChroma(folder: string, wantedPort: number): Promise<ChromaServer> {
  const port = await freePort(wantedPort);
  const url = `http://127.0.0.1:${port}`;
  let lastWords = "none is installed";
  for (const [command = "", ...before] of serverCommands()) {
    const child = spawn(
      command,
      [...before, "run", "--path", folder, "--host", "127.0.0.1", "--port", String(port)],
      {
        stdio: ["ignore", "ignore", "pipe"],
      },
    );
    let stderr = "";
    child.stderr.on("data", (chunk) => {
      stderr = (stderr + chunk).slice(-2000);
    });
    const ended = once(child, "close").catch(() => undefined);
    const stop = async (): Promise<void> => {
      child.kill("SIGINT");
      const force = setTimeout(() => child.kill("SIGKILL"), 5000);
      await ended;
      clearTimeout(force);
    };
    if (await comesUp(child, url)) return { url, ended, stop };
    await stop();
    lastWords = /^\w*Error.*/m.exec(stderr)?.[0] ?? stderr.trim().slice(-200);
  }
  throw new InputError(
    `No Chroma server could be started (${lastWords}).`,
    "The npm package chromadb has one for glibc 2.39 and macOS. Elsewhere run: pip install chromadb",
  );
}

function serverCommands(): string[][] {
  const commands: string[][] = [];
  for (const from of [import.meta.url, join(process.cwd(), "index.js")]) {
    const folders = createRequire(from).resolve.paths("chromadb") ?? [];
    const script = folders.map((folder) => join(folder, "chromadb", "dist", "cli.mjs")).find(existsSync);
    if (script && commands.length === 0) commands.push([process.execPath, script]);
  }
  const programs = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, process.platform === "win32" ? "chroma.exe" : "chroma"));
  // npm puts its own package's command first on the path.
  const python = programs.find((path) => existsSync(path) && !dirname(path).includes("node_modules"));
  return python ? [...commands, [python]] : commands;
}

async function comesUp(child: ChildProcess, url: string): Promise<boolean> {
  for (const deadline = Date.now() + START_LIMIT_MS; Date.now() < deadline; await sleep(50)) {
    if (child.exitCode !== null || child.signalCode !== null) return false;
    if ((await fetch(`${url}/api/v2/heartbeat`).catch(() => undefined))?.ok) return true;
  }
  return false;
}

/** Checked first, so that another program's server is never taken for the new one. */
async function freePort(wanted: number): Promise<number> {
  const probe = createServer().listen(wanted, "127.0.0.1");
  await once(probe, "listening").catch(() => {
    throw new InputError(
      `Port ${wanted} is in use.`,
      "Choose another with --port, or index a running server with --chroma-url.",
    );
  });
  const { port } = probe.address() as { port: number };
  await new Promise((closed) => probe.close(closed));
  return port;
}
