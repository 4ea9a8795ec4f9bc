import { mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterExit } from "../../../environment/mcp/after-exit.js";
import { SCRATCH_NAME, SHOWN_ROOT, SHOWN_SCRATCH } from "../scratch-path.js";

/** Not as part of a longer name, such as /home/ada/toolgauge/scratch. */
const SHOWN_IN_TEXT = new RegExp(`(?<![\\w.~-])${SHOWN_SCRATCH}(?![\\w-])`, "g");
const REMOVAL = { recursive: true, force: true, maxRetries: 3 };

/** One task's folder, and the translation between its real path and the one that is shown. */
export class Scratch {
  /** Holds `path`, whose own name is thus always the same. Servers report paths with links resolved. */
  readonly root: string = realpathSync(mkdtempSync(join(tmpdir(), "toolgauge-task-")));
  readonly path: string = join(this.root, SCRATCH_NAME);
  private readonly callOff: () => void;

  constructor() {
    // The second try is for what a server wrote while it was being killed.
    const script = 'rm -rf -- "$1"; sleep 1; rm -rf -- "$1"';
    this.callOff = afterExit(() => rmSync(this.root, REMOVAL), script, this.root);
    mkdirSync(this.path);
  }

  toReal(text: string): string {
    return text.replace(SHOWN_IN_TEXT, () => this.path);
  }

  toShown(text: string): string {
    let shown = text;
    for (const spell of SPELLINGS) {
      shown = shown.replaceAll(spell(this.path), spell(SHOWN_SCRATCH));
      shown = shown.replaceAll(spell(this.root), spell(SHOWN_ROOT));
    }
    return shown;
  }

  /** Never rejects: what cannot be removed now is tried again when this process ends. */
  async remove(): Promise<void> {
    await rm(this.root, REMOVAL).then(this.callOff, () => undefined);
  }
}

/** How a path may be written: as it is, inside JSON, and in a URL. */
const SPELLINGS: ((path: string) => string)[] = [
  (path) => path,
  (path) => JSON.stringify(path).slice(1, -1),
  (path) => path.replaceAll("/", "\\/"),
  (path) => encodeURI(path.replaceAll("\\", "/")),
  encodeURIComponent,
];
