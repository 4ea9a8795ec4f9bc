import type { Readable } from "node:stream";
import { printable } from "../../util/printable.js";
import { redact } from "../../util/secrets.js";

const MAX_SHOWN_CHARACTERS = 1_000_000;
const MAX_LINE_CHARACTERS = 100_000;
const KEPT_CHARACTERS = 4000;
// biome-ignore lint/suspicious/noControlCharactersInRegex: it is the escape character that opens a colour.
const COLOUR = /\x1b\[[\d;]{0,20}m/g;

/** Passes what an agent's process prints on to stderr, with no secret and no control character in it. */
export class AgentOutput {
  /** The end of it, which says why a process died that could not say so itself. */
  tail = "";
  private room = MAX_SHOWN_CHARACTERS;

  follow(stream: Readable | null): void {
    let unfinished = "";
    stream?.setEncoding("utf8").on("data", (text: string) => {
      // Whole lines, so that no secret is split in two.
      unfinished += text;
      const end =
        unfinished.length > MAX_LINE_CHARACTERS ? unfinished.length : unfinished.lastIndexOf("\n") + 1;
      this.show(unfinished.slice(0, end));
      unfinished = unfinished.slice(end);
    });
    stream?.on("close", () => this.show(unfinished && `${unfinished}\n`));
  }

  /** Each task may print as much again. */
  renew(): void {
    this.room = MAX_SHOWN_CHARACTERS;
  }

  private show(text: string): void {
    this.tail = (this.tail + text).slice(-KEPT_CHARACTERS);
    if (text === "" || this.room <= 0) return;
    this.room -= text.length;
    process.stderr.write(printable(redact(text.replace(COLOUR, ""))));
    if (this.room <= 0)
      process.stderr.write(
        `\n[The agent printed over ${MAX_SHOWN_CHARACTERS} characters. The rest is left out.]\n`,
      );
  }
}
