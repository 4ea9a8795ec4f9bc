// The keys in a server's `args`, `env` and `headers`. A server may print its own settings, in a result as well as in an error.
import { publicCommand } from "../../../util/command-secrets.js";
import { HIDDEN, isSecretVariable, registerSecret, withoutKeys } from "../../../util/secrets.js";

const SECRET_NAME = /(^|_)(PASS|PASSPHRASE|PAT|AUTH|AUTHORIZATION|CREDENTIALS?|COOKIE|JWT)$/i;
/** A header or a variable that names a project or a workspace. Agents need such ids, however random they look. */
const ID_NAME = /(^|[_-])id$/i;
/** Anything shorter may stand in a result by chance. */
const SHORTEST_KEY = 8;

export interface ServerKeys {
  /** For a result that is no error, where hiding too much would change a score. */
  hide(text: string): string;
}

/** Whether the name of a variable or a header says that its value is a key. */
export function isKeySetting(name: string, value: string): boolean {
  const variable = name.replaceAll("-", "_");
  const isPath = /^(\.{0,2}\/[^+=]*\.\w{1,5}$|\{(scratch|suite)\})/.test(value);
  return !isPath && (isSecretVariable(variable, value) || SECRET_NAME.test(variable));
}

/** Each argument under the name that it is given: `--name value`, `--name=value`, `NAME=value` or `Name: value`. */
export function argumentSettings(args: string[]): [name: string, value: string][] {
  return args.map((word, position) => {
    const [, name, value] = /^-{0,2}([\w-]+)(?:=|: )(.*)$/s.exec(word) ?? [];
    if (name !== undefined && value !== undefined) return [name, value];
    const flag = /^--?([\w-]+)$/.exec(args[position - 1] ?? "")?.[1];
    return [word.startsWith("-") ? "" : (flag ?? ""), word];
  });
}

/** Has the keys hidden in errors and logs from now on. A value that `tasks` holds too is test data, and no key. */
export function serverKeys(settings: [name: string, value: string | undefined][], tasks: unknown): ServerKeys {
  const written = JSON.stringify(tasks);
  const keys: string[] = [];
  const kept: string[] = [];
  for (const [name, value = ""] of settings) {
    // This finds keys inside a value, such as a password in an address.
    publicCommand(value);
    registerSecret(/\b(?:Bearer|Basic) ([^\s"']+)/.exec(value)?.[1]);
    const key = value.replace(/^(Bearer|Basic|Token) /i, "");
    const isTestData = key.length >= SHORTEST_KEY && written.includes(key);
    if (ID_NAME.test(name) || isTestData) kept.push(key);
    // A plain word such as "postgres" is a placeholder.
    else if (isKeySetting(name, value) && key.length >= SHORTEST_KEY && !/^[a-z]{0,15}$/i.test(key))
      keys.push(key, JSON.stringify(key).slice(1, -1));
  }
  for (const key of keys) registerSecret(key);
  return { hide: (text) => keys.reduce((rest, key) => rest.replaceAll(key, HIDDEN), withoutKeys(text, kept)) };
}
