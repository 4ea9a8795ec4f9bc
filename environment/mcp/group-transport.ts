import { type ChildProcessWithoutNullStreams, spawnSync } from "node:child_process";
import { finished } from "node:stream/promises";
import spawn from "cross-spawn";
import { redact } from "../../util/secrets.js";
import { afterExit } from "./after-exit.js";
import { LineTransport, MAX_RESPONSE_BYTES } from "./line-transport.js";
import type { ServerCommand } from "./process-transport.js";

const KEPT_STDERR_CHARACTERS = 1000;
/** How long a server has to end once its input is closed, and then once more after SIGTERM. */
const EXIT_GRACE_MS = 1000;
const LAST_WORDS_MS = 100;

const isWindows = process.platform === "win32";

/**
 * A client transport to a stdio server that must leave nothing behind. It runs in a process group of its own, all of
 * which ends with it, and with this process. It has no variables but those of `env`.
 */
export class GroupTransport extends LineTransport {
  /** The end of what the server wrote to stderr, which usually says why it died. */
  diagnostics = "";
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly exited: Promise<void>;
  private stopping?: Promise<void>;

  constructor({ command, args, env, cwd }: ServerCommand) {
    const child = spawn(command, args, { env, cwd, detached: !isWindows }) as ChildProcessWithoutNullStreams;
    super(child.stdout, child.stdin, MAX_RESPONSE_BYTES);
    this.child = child;
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      // Hidden before the cut, since half a key would no longer be known.
      this.diagnostics = redact(this.diagnostics + text).slice(-KEPT_STDERR_CHARACTERS);
    });
    const kill = (): void => this.signalGroup("SIGKILL");
    const callOff = child.pid ? afterExit(kill, 'kill -9 "-$1"', String(child.pid)) : undefined;
    this.exited = new Promise<void>((resolve) => {
      child.on("exit", () => resolve());
      child.on("error", (error) => {
        this.diagnostics = `Could not start "${command}": ${error.message}`;
        resolve();
      });
    }).then(() => {
      // What it started, as npx does, may still be running.
      kill();
      callOff?.();
      this.inputEnded();
    });
  }

  /** Resolves once the server has ended. Its client is told only then, when `diagnostics` is whole. */
  override async close(): Promise<void> {
    this.stopping ??= this.stop();
    await this.stopping;
    await super.close();
  }

  protected override inputEnded(): void {
    if (!this.stopping) setTimeout(() => void this.close(), LAST_WORDS_MS);
  }

  private async stop(): Promise<void> {
    this.child.stdin.end();
    const timers = [
      setTimeout(() => this.signalGroup("SIGTERM"), EXIT_GRACE_MS),
      setTimeout(() => this.signalGroup("SIGKILL"), 2 * EXIT_GRACE_MS),
    ];
    await this.exited;
    for (const timer of timers) clearTimeout(timer);
    // A process that left the group may hold the pipe open, and so keep this one alive.
    await finished(this.child.stderr, { signal: AbortSignal.timeout(LAST_WORDS_MS) }).catch(() => undefined);
    this.child.stderr.destroy();
  }

  private signalGroup(signal: NodeJS.Signals): void {
    const { pid, exitCode } = this.child;
    if (!pid) return;
    try {
      if (!isWindows) process.kill(-pid, signal);
      else if (exitCode === null) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"]);
    } catch {
      // All of it has ended.
    }
  }
}
