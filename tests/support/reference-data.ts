import { existsSync } from "node:fs";
import { resolve } from "node:path";

/** A path in the reference data, which is not ours to ship. Its absence fails a test; it never skips one. */
export function referenceData(...parts) {
  const path = resolve(process.env.SHARED_DATA ?? "../shared/data", ...parts);
  if (!existsSync(path)) throw new Error(`${path} is missing. Set SHARED_DATA to the reference data's folder.`);
  return path;
}
