import { existsSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Journal } from "../../formats/journal.js";
import { hashFile } from "../../util/files.js";
import type { Suite } from "../suite.js";
import { Discrepancy } from "../verify/difference.js";

/** @throws Discrepancy unless the folder has every file that the suite exports, byte for byte. */
export function requireSameExport(suite: Suite, journal: Journal, folder: string): void {
  const scratch = mkdtempSync(join(tmpdir(), "toolgauge-export-"));
  try {
    suite.export?.(journal, scratch);
    const names = readdirSync(scratch, { recursive: true, encoding: "utf8" });
    for (const name of names.filter((one) => statSync(join(scratch, one)).isFile())) {
      const path = join(folder, name);
      if (!existsSync(path)) throw new Discrepancy(`${path} is missing. Resume the run to write it again.`);
      if (hashFile(path) !== hashFile(join(scratch, name)))
        throw new Discrepancy(`${path} is not the file that the journal gives.`);
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
