// A suite file as parsed text, which knows the line of each value. No message quotes the file: it may hold keys.
import { statSync } from "node:fs";
import stripJsonComments from "strip-json-comments";
import {
  type Document,
  type ErrorCode,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
} from "yaml";
import { InputError } from "../../util/errors.js";
import { tryParseJson } from "../../util/json.js";
import { readTextFile } from "../../util/text-file.js";
import { findPastedSigns, findTrap, MAX_DEPTH } from "./yaml-traps.js";

export const MAX_SUITE_BYTES: number = 4 * 2 ** 20;

/** The keys and positions that lead to a value. */
export type Place = readonly PropertyKey[];

const QUOTE_IT = "Put a text that has `: `, ` #` or a sign at its start in quotes";
const TOO_DEEP = `It nests deeper than ${MAX_DEPTH} levels. Flatten it.`;
const SYNTAX_REMEDIES: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: "A backslash in double quotes starts an escape. Double it, or use single quotes.",
  BAD_INDENT: "Line up the keys of a mapping and the items of a list, and close each bracket.",
  BLOCK_AS_IMPLICIT_KEY: `${QUOTE_IT}, and line up the keys of a mapping.`,
  MISSING_CHAR: "Look for a missing quote, comma, colon, dash or bracket, and line up the keys.",
  MULTIPLE_DOCS: "A second document starts here. Keep one suite in a file.",
  RESOURCE_EXHAUSTION: TOO_DEEP,
  TAB_AS_INDENT: "Indent with spaces, not tabs.",
  TAG_RESOLVE_FAILED: "A value that starts with ! is read as a tag. Put it in quotes.",
};
const USUAL_REMEDY = `${QUOTE_IT} (also one with {scratch} inside brackets), and check the brackets and the indentation.`;

/** Tells a user where a value came from. */
export interface Locator {
  where(place: Place): string;
  mistake(place: Place, cause: string, remedy: string): InputError;
}

export class SuiteSource implements Locator {
  readonly value: unknown;
  private readonly lines = new LineCounter();
  private readonly document: Document;

  /** @throws InputError when the file is not YAML or JSON, or would be read otherwise than it was meant. */
  constructor(readonly path: string) {
    const text = readText(path);
    this.document = this.parse(text);
    const problem = this.document.errors[0] ?? this.document.warnings[0];
    if (problem) {
      const pasted = findPastedSigns(text);
      if (pasted) throw new InputError(`${this.whereAt(pasted.offset)}: ${pasted.problem}`);
      const remedy = SYNTAX_REMEDIES[problem.code] ?? USUAL_REMEDY;
      throw new InputError(`${this.whereAt(problem.pos[0])}: this is not valid YAML or JSON.`, remedy);
    }
    const trap = findTrap(this.document, text, isJsonFile(path));
    if (trap) throw new InputError(`${this.whereAt(trap.offset)}: ${trap.problem}`);
    // The size with aliases written out has been checked. The library's own count refuses honest reuse.
    this.value = this.document.toJS({ maxAliasCount: -1 });
  }

  /** The file and line of a value, or of the nearest one around it that is there. */
  where(place: Place): string {
    let node: unknown = this.document.contents;
    let offset = offsetOf(node) ?? 0;
    for (const step of place) {
      if (isAlias(node)) node = node.resolve(this.document);
      if (isMap(node)) {
        const pair = node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step));
        offset = offsetOf(pair?.key) ?? offset;
        node = pair?.value;
      } else {
        node = isSeq(node) ? node.items[Number(step)] : undefined;
        offset = offsetOf(node) ?? offset;
      }
    }
    return this.whereAt(offset);
  }

  mistake(place: Place, cause: string, remedy = ""): InputError {
    return new InputError(`${this.where(place)}: ${cause}`, remedy);
  }

  private parse(text: string): Document {
    try {
      return parseDocument(text, {
        lineCounter: this.lines,
        merge: true,
        prettyErrors: false,
        resolveKnownTags: false,
        schema: "core",
        // The library compares each key with every other. `findTrap` does the same job in one pass.
        uniqueKeys: false,
      });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      // The stack ran out as the parser left the deep value, on the line before the one that it had reached.
      const line = Math.max(1, this.lines.lineStarts.length - 1);
      throw new InputError(`${this.path}, line ${line}: this cannot be read.`, TOO_DEEP);
    }
  }

  private whereAt(offset: number): string {
    return `${this.path}, line ${Math.max(1, this.lines.linePos(offset).line)}`;
  }
}

const offsetOf = (node: unknown): number | undefined => (isNode(node) ? node.range?.[0] : undefined);

const isJsonFile = (path: string): boolean => /\.jsonc?$/i.test(path);

function readText(path: string): string {
  if (sizeOf(path) > MAX_SUITE_BYTES)
    throw new InputError(
      `${path} is over the limit of ${MAX_SUITE_BYTES / 2 ** 20} MiB.`,
      "Split the suite, or move its files to a `seed` folder.",
    );
  const text = readTextFile(path).replace(/\r\r\n|\r\n?/g, "\n");
  // Editors allow comments in JSON. They become spaces, so lines keep their numbers.
  const json = stripJsonComments(text, { trailingCommas: true });
  return isJsonFile(path) || tryParseJson(json) !== undefined ? json : text;
}

function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    // Reading it will say what is wrong.
    return 0;
  }
}
