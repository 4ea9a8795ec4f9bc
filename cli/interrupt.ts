import { printNotice } from "./output.js";

/** npm and make pass a terminal's Ctrl-C on, so one key press can arrive twice. */
const SAME_PRESS_MS = 500;

/** A signal that the first Ctrl-C or SIGTERM aborts. A second one ends the process at once. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  let firstAt = 0;
  const interrupt = (): void => {
    if (controller.signal.aborted && performance.now() - firstAt > SAME_PRESS_MS) process.exit(1);
    if (controller.signal.aborted) return;
    firstAt = performance.now();
    printNotice("\nStopping. Press Ctrl-C again to stop at once.");
    controller.abort(Object.assign(new Error("Interrupted."), { code: "EINTR" }));
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  return controller.signal;
}

export function whenInterrupted(): Promise<void> {
  return new Promise((resolve) => process.once("SIGINT", () => resolve()).once("SIGTERM", () => resolve()));
}
