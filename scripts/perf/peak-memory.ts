import { readFileSync } from "node:fs";

const SAMPLE_MS = 20;

function read(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    // The process has ended, or this is not Linux.
    return "";
  }
}

/** The high-water marks of a process and of its living descendants, in kilobytes. */
function treePeak(pid: number): number {
  const children = read(`/proc/${pid}/task/${pid}/children`).split(" ").filter(Boolean);
  const status = read(`/proc/${pid}/status`);
  const own = Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? /VmRSS:\s*(\d+)/.exec(status)?.[1] ?? 0);
  // Between fork and exec a child still shows its parent's pages.
  const started = children.filter((child) => read(`/proc/${child}/cmdline`) !== read(`/proc/${pid}/cmdline`));
  return started.reduce((sum, child) => sum + treePeak(Number(child)), own);
}

/** Watches a process tree. The function that it returns stops watching, and gives the peak in megabytes. */
export function peakMemory(pid: number): () => number {
  let peak = 0;
  const timer = setInterval(() => {
    peak = Math.max(peak, treePeak(pid));
  }, SAMPLE_MS);
  return () => {
    clearInterval(timer);
    return peak > 0 ? (peak * 1024) / 1e6 : Number.NaN;
  };
}
