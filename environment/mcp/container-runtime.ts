import { spawnSync } from "node:child_process";
import { InputError } from "../../util/errors.js";

const known = new Map<string, string>();

/** Where both are installed: the one that runs the container, and failing that the one that `make start` takes. */
export function runtimeOf(container: string): string {
  const runtime = known.get(container) ?? chooseRuntime(container);
  known.set(container, runtime);
  return runtime;
}

function chooseRuntime(container: string): string {
  const installed = ["docker", "podman"].filter((runtime) => outputOf(runtime, "--version") !== undefined);
  if (!installed[0]) {
    throw new InputError(
      "The connection file names a container, but neither podman nor docker runs here.",
      "Install one, or give the server a command.",
    );
  }
  if (installed.length === 1) return installed[0];
  const running = installed.find(
    (runtime) => outputOf(runtime, "inspect", "--format", "{{.State.Status}}", container) === "running",
  );
  return running ?? (outputOf("docker", "info") === undefined ? "podman" : "docker");
}

/** Undefined when the command fails. */
function outputOf(command: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync(command, args, { encoding: "utf8", timeout: 10_000 });
  return status === 0 ? stdout.trim() : undefined;
}
