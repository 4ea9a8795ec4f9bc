import { homedir } from "node:os";
import { join } from "node:path";

/** Where Toolgauge keeps what it can rebuild. */
export function cacheFolder(): string {
  const { TOOLGAUGE_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (TOOLGAUGE_CACHE) return TOOLGAUGE_CACHE;
  const usual =
    process.platform === "darwin" ? join(homedir(), "Library", "Caches") : join(homedir(), ".cache");
  return join(XDG_CACHE_HOME || LOCALAPPDATA || usual, "toolgauge");
}
