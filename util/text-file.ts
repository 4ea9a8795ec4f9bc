import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { codeOf, InputError, messageOf } from "./errors.js";

/** Just under the longest string that Node can hold. */
export const MAX_FILE_BYTES: number = 500 * 2 ** 20;

const require = createRequire(import.meta.url);
const iconv = (): typeof import("iconv-lite") => require("iconv-lite");

const BYTE_ORDER_MARKS: [encoding: string, hex: string][] = [
  ["utf-32le", "fffe0000"],
  ["utf-32be", "0000feff"],
  ["utf-16le", "fffe"],
  ["utf-16be", "feff"],
];

/** Reads a text file however it was saved: UTF-8, UTF-16, UTF-32 or Windows-1252. */
export function readTextFile(path: string): string {
  return decodeText(readBytes(path), path);
}

function readBytes(path: string): Buffer {
  try {
    if (statSync(path).size <= MAX_FILE_BYTES) return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === "ENOENT") throw new InputError(`${path} does not exist.`, "Check the path.");
    if (codeOf(error) === "EISDIR") throw new InputError(`${path} is a folder.`, "Name a file.");
    throw new InputError(`${path} cannot be read (${messageOf(error)}).`, "Check its permissions.");
  }
  throw new InputError(`${path} is over the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB.`, "Split it.");
}

export function decodeText(bytes: Buffer, label: string): string {
  const wide = wideEncoding(bytes);
  if (wide) return iconv().decode(bytes, wide);
  if (bytes.subarray(0, 4096).includes(0)) {
    throw new InputError(`${label} is a binary file, not text.`, "Unpack or export it as UTF-8 text.");
  }
  if (isUtf8(bytes)) return bytes.toString("utf8").replace(/^\uFEFF+/, "");
  return decodeLegacy(bytes, label);
}

function wideEncoding(bytes: Buffer): string | undefined {
  const head = bytes.subarray(0, 4).toString("hex");
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => head.startsWith(mark));
  if (marked) return marked[0];
  // With no mark, the ASCII that opens nearly every file shows the byte order.
  if (/^(?!00)..00(?!00)..00$/.test(head)) return "utf-16le";
  if (/^00(?!00)..00(?!00)..$/.test(head)) return "utf-16be";
  return undefined;
}

/** Western text has accented letters here and there. Anything else would be a guess, so it is refused. */
function decodeLegacy(bytes: Buffer, label: string): string {
  const text = iconv().decode(bytes, "windows-1252");
  const doubtful = /[^\0-\x7f]{4}|\uFFFD|[ÃÂ][\u0080-\u00bf]|[a-z][¹³¿¾±¶ˆ‡ƒ][a-z]/.exec(text);
  if (!doubtful) return text;
  const chardet: typeof import("chardet") = require("chardet");
  const line = text.slice(0, doubtful.index).split("\n").length;
  const likely = chardet.detect(bytes.subarray(0, 1 << 16)) ?? "an unknown encoding";
  throw new InputError(
    `${label} is neither Unicode nor Windows-1252 (see line ${line}; it may be ${likely}).`,
    "Save it as UTF-8.",
  );
}
