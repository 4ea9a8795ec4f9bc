export interface Pattern {
  source: string;
  flags: string;
  /** False when matching could take very long, so that it must run where it can be stopped. */
  isSafe: boolean;
}

/** Gives 1 for each text that the pattern is found in. */
export type Matcher = (pattern: Pattern, texts: string[]) => Uint8Array | Promise<Uint8Array>;

export function matchTexts({ source, flags }: Pattern, texts: string[]): Uint8Array {
  const expression = new RegExp(source, flags);
  return Uint8Array.from(texts, (text) => Number(expression.test(text)));
}

/** VAKRA's `contains` is a Python regular expression, searched without regard to case. */
export function containsPattern(value: string): Pattern {
  const source = value
    .replace(/^\(\?i\)/, "")
    .replace(/\\.|\(\?P<|[*+?]\+/gs, (part) => PYTHON_SYNTAX[part] ?? part);
  return { source, flags: "i", isSafe: !/[*+?{|]/.test(source) && source.length < 1000 };
}

const PYTHON_SYNTAX: Record<string, string> = {
  "\\A": "^",
  "\\Z": "$",
  "(?P<": "(?<",
  "*+": "*",
  "++": "+",
  "?+": "?",
};

/** VAKRA's `like`: `%` is any run, and both `_` and `.` are any character. It matches the whole value. */
export function likePattern(value: string): Pattern {
  const body = value.replace(/%|[._]\*?|[\\^$*+?()[\]{}|/]/g, (part) => {
    if (part === "." || part === "_") return "[^\\n]";
    return part === "%" || part.length === 2 ? "[^\\n]*" : `\\${part}`;
  });
  return { source: `^${body}\\n?$`, flags: "u", isSafe: body.split("]*").length <= 2 };
}
