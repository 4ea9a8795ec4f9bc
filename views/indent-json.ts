/** A list or object that is no longer than this stays on one line. */
const MAX_INLINE_CHARACTERS = 80;
const MAX_INDENTS = 12;

/** A string, which may lack its end; a bracket, comma or colon; or a word. White space between them is dropped. */
const TOKEN = /"(?:[^"\\]|\\.?)*"?|[{}[\],:]|[^\s"{}[\],:]+/g;

const isOpening = (token: string): boolean => token === "{" || token === "[";
const isClosing = (token: string): boolean => token === "}" || token === "]";
const spaced = (token: string): string => (token === "," || token === ":" ? `${token} ` : token);
const newLine = (depth: number): string => `\n${"  ".repeat(Math.max(0, Math.min(depth, MAX_INDENTS)))}`;

/**
 * Lays out one line of JSON for reading. It is not parsed, so an excerpt works too, and large numbers keep their
 * digits. Further lines, such as an excerpt's note, are left as they are.
 */
export function indentJson(text: string): string {
  const [json = "", ...notes] = text.split("\n");
  const tokens: string[] = json.match(TOKEN) ?? [];
  let laidOut = "";
  let depth = 0;
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as string;
    const inline = isOpening(token) ? shortValueAt(tokens, at) : undefined;
    if (inline) {
      laidOut += inline.map(spaced).join("");
      at += inline.length - 1;
    } else if (isOpening(token)) {
      depth++;
      laidOut += token + newLine(depth);
    } else if (isClosing(token)) {
      depth--;
      laidOut += newLine(depth) + token;
    } else if (token === ",") {
      laidOut += token + newLine(depth);
    } else {
      laidOut += token.startsWith('"') ? unfolded(token, depth) : spaced(token);
    }
  }
  return [laidOut, ...notes].join("\n");
}

/** A long string of several lines, such as a file or a tool's result, is shown as those lines between `"""`. */
function unfolded(token: string, depth: number): string {
  if (token.length <= MAX_INLINE_CHARACTERS) return token;
  const [, content = "", closing] = /^"((?:[^"\\]|\\.?)*)(")?$/.exec(token) ?? [];
  const plain = content.replace(/\\([n"\\])/g, (_, escaped: string) => (escaped === "n" ? "\n" : escaped));
  if (!plain.includes("\n")) return token;
  return ['"""', ...plain.split("\n"), ...(closing ? ['"""'] : [])].join(newLine(depth));
}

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
