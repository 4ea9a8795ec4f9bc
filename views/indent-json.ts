/** A list or object that is no longer than this stays on one line. */
const MAX_INLINE_CHARACTERS = 80;
const MAX_INDENTS = 12;

/** A string, which may lack its end; a bracket or comma; or a stretch of anything else. */
const TOKEN = /"(?:[^"\\]|\\.?)*"?|[{}[\],]|[^"{}[\],]+/g;

const isOpening = (token: string): boolean => token === "{" || token === "[";
const isClosing = (token: string): boolean => token === "}" || token === "]";

/**
 * Lays out one line of JSON for reading. It is not parsed, so an excerpt works too, and large numbers keep their
 * digits. Further lines, such as an excerpt's note, are left as they are.
 */
export function indentJson(text: string): string {
  const [json = "", ...notes] = text.split("\n");
  const tokens: string[] = json.match(TOKEN) ?? [];
  let laidOut = "";
  let depth = 0;
  const newLine = (): string => `\n${"  ".repeat(Math.max(0, Math.min(depth, MAX_INDENTS)))}`;
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as string;
    const inline = isOpening(token) ? shortValueAt(tokens, at) : undefined;
    if (inline) {
      laidOut += inline.map(spaced).join("");
      at += inline.length - 1;
    } else if (isOpening(token)) {
      depth++;
      laidOut += token + newLine();
    } else if (isClosing(token)) {
      depth--;
      laidOut += newLine() + token;
    } else {
      laidOut += token === "," ? token + newLine() : spaced(token);
    }
  }
  return [laidOut, ...notes].join("\n");
}

const spaced = (token: string): string => token.replace(/^[:,]/, "$& ");

/** The tokens of the list or object that opens at `start`, if it is short. */
function shortValueAt(tokens: string[], start: number): string[] | undefined {
  let depth = 0;
  let characters = 0;
  for (let at = start; at < tokens.length && characters < MAX_INLINE_CHARACTERS; at++) {
    const token = tokens[at] as string;
    characters += token.length;
    if (isOpening(token)) depth++;
    if (isClosing(token)) depth--;
    if (depth === 0) return tokens.slice(start, at + 1);
  }
  return undefined;
}
