import { readdirSync, statSync } from "node:fs";
import { basename, join, sep } from "node:path";
import { convert } from "html-to-text";
import type { Passage } from "../../formats/vakra/documents.js";
import { InputError } from "../../util/errors.js";
import { readTextFile } from "../../util/text-file.js";
import type { Omission } from "./source/copy-database.js";

export const LONGEST_PASSAGE = 1200;
const LONGEST_HEADING = 200;
const READABLE = /\.(md|markdown|txt|text|html?)$/i;
/** Where a long text is cut, best place first: paragraphs, lines, sentences, words. */
const BREAKS = [/(?<=\n\n)/, /(?<=\n)/, /(?<=[.!?] |[。！？])/, /(?<= )/, /(?:)/u];

/** Cuts a folder's Markdown, text and HTML files into passages, each under its heading. */
export function readDocuments(folder: string): { passages: Passage[]; omitted: Omission[] } {
  const stats = statSync(folder, { throwIfNoEntry: false });
  if (!stats) throw new InputError(`${folder} does not exist.`, "Check --docs.");
  const files = stats.isDirectory()
    ? readdirSync(folder, { recursive: true, encoding: "utf8" })
        .map((name) => ({ name: name.replaceAll(sep, "/"), path: join(folder, name) }))
        .filter(
          ({ name, path }) => !/(^|\/)\./.test(name) && statSync(path, { throwIfNoEntry: false })?.isFile(),
        )
        .sort((left, right) => (left.name < right.name ? -1 : 1))
    : [{ name: basename(folder), path: folder }];
  const passages = files
    .filter(({ name }) => READABLE.test(name))
    .flatMap(({ name, path }) => chunksOf(textOf(path)).map((text, at) => ({ id: `${name}#${at + 1}`, text })));
  if (passages.length === 0)
    throw new InputError(`${folder} holds no text.`, "--docs reads .md, .txt and .html files.");
  const omitted = files
    .filter(({ name }) => !READABLE.test(name))
    .map(({ name }) => ({ name, reason: "not Markdown, text or HTML" }));
  return { passages, omitted };
}

function textOf(path: string): string {
  const text = readTextFile(path).replace(/\r\n?/g, "\n").normalize();
  if (!/\.html?$/i.test(path)) return text.replace(/^---\n(?:[\w-]+:.*\n|[ -] .*\n)+---\n/, "");
  return convert(text, {
    wordwrap: false,
    formatters: {
      // As in Markdown, so that one rule finds the sections of both.
      section(element, walk, builder) {
        builder.openBlock({ leadingLineBreaks: 2 });
        builder.addInline("# ");
        walk(element.children, builder);
        builder.closeBlock({ trailingLineBreaks: 2 });
      },
    },
    selectors: [
      ...["h1", "h2", "h3", "h4", "h5", "h6"].map((selector) => ({ selector, format: "section" })),
      ...["img", "nav", "script", "style", "title"].map((selector) => ({ selector, format: "skip" })),
      { selector: "a", options: { ignoreHref: true } },
      { selector: "table", format: "dataTable", options: { uppercaseHeaderCells: false } },
    ],
  });
}

export function chunksOf(text: string): string[] {
  const sections = [{ heading: "", body: "" }];
  let isCode = false;
  for (const line of text.split("\n")) {
    if (/^(```|~~~)/.test(line)) isCode = !isCode;
    const heading = isCode || line.length > LONGEST_HEADING ? undefined : /^#{1,6} +(.*)/.exec(line)?.[1];
    const current = sections.at(-1) as (typeof sections)[number];
    if (heading === undefined) current.body += `${line}\n`;
    // A title with no text of its own belongs to the section below it.
    else if (current.body.trim() === "" && current.heading.length < LONGEST_HEADING)
      current.heading = [current.heading, heading].filter(Boolean).join(": ");
    else sections.push({ heading, body: "" });
  }
  return sections.flatMap(({ heading, body }) =>
    packed(body.trim(), LONGEST_PASSAGE - heading.length - 1)
      .filter((piece) => piece.trim() !== "")
      .map((piece) => `${heading}\n${piece.trim()}`.trim()),
  );
}

function packed(text: string, room: number, level = 0): string[] {
  if (text.length <= room) return [text];
  const pieces: string[] = [];
  for (const part of text.split(BREAKS[level] as RegExp).flatMap((whole) => packed(whole, room, level + 1))) {
    const last = pieces.at(-1);
    if (last !== undefined && last.length + part.length <= room) pieces[pieces.length - 1] = last + part;
    else pieces.push(part);
  }
  return pieces;
}
