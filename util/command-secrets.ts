import {
  HIDDEN,
  isHiddenFormOf,
  isSecretVariable,
  redact,
  registerSecret,
  registerUrlSecrets,
} from "./secrets.js";

const WORD = `"[^"]*"|'[^']*'|[^\\s"';&|]+`;
/** `NAME=value`, `--flag value`, and a header's `Name: value`. */
const SETTINGS = [
  new RegExp(`(?<![\\w?&-])([\\w-]+)(=)(${WORD})`, "g"),
  new RegExp(`(?<![\\w-])(--?[a-z][\\w-]*)( +)(?!-)(${WORD})`, "gi"),
  new RegExp(`(?<![\\w-])([\\w-]+)(: +)(${WORD})`, "g"),
];
/** The openings that providers give their keys. */
const BARE_KEY =
  /(?<![\w/.-])(sk-(?=[\w-]*\d)|sk-(?=[\w-]{20})|gsk_|hf_(?=\w{30})|ghp_|AIza)[\w-]{8,}(?![\w./-])/g;

/** A shell command as a run records it. The secrets that it holds are hidden everywhere from now on. */
export function publicCommand(command: string): string {
  for (const address of command.match(/\b[a-z][a-z+]{1,20}:\/\/[^\s"']+/gi) ?? []) registerUrlSecrets(address);
  for (const key of command.match(BARE_KEY) ?? []) registerSecret(key);
  let shown = command;
  for (const pattern of SETTINGS) {
    shown = shown.replace(pattern, (whole, name: string, sign: string, word: string) => {
      const value = word.replace(/^(["'])(.*)\1$/s, "$2");
      // A variable's name is no secret, and neither is a count such as --max-token 500.
      const isPlain = /^(\$|\d{0,7}$)/.test(value);
      if (isPlain || !isSecretVariable(name.replaceAll("-", "_"), value)) return whole;
      registerSecret(value);
      return name + sign + HIDDEN;
    });
  }
  return redact(shown);
}

/** Two recorded commands that differ at most in their secrets. */
export function isSameCommand(left: string | undefined, right: string | undefined): boolean {
  if (left === undefined || right === undefined) return left === right;
  return isHiddenFormOf(left, right) || isHiddenFormOf(right, left);
}
