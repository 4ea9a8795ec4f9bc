// A suite file gets committed, so `init` writes a variable's name wherever the user's settings had a key.
import type { ServerEntry } from "../../../formats/suite-file/schema.js";
import { publicCommand } from "../../../util/command-secrets.js";
import { HIDDEN, looksSecret, redact, registerSecret } from "../../../util/secrets.js";
import { isKeySetting } from "../servers/keys.js";
import { variableName } from "./move-entry.js";

const VARIABLES = /\$\{[^}]+\}|\$[A-Z_][A-Z\d_]*\b/g;
const SCHEME = /^((Bearer|Basic|Token) )?/i;

export interface PublicEntry {
  entry: ServerEntry;
  /** Each variable that the user must now set, and the place of the key that it stands for. */
  variables: Map<string, string>;
}

/** The keys of `given` must be known by now, as they are once its server has been planned. */
export function keysAsVariables(server: string, given: ServerEntry): PublicEntry {
  const variables = new Map<string, string>();
  function variable(wanted: string, place: string): string {
    // A bare API_KEY could be the model's, or another server's.
    const isOwn = variableName(wanted).startsWith(variableName(server));
    const base = variableName(isOwn ? wanted : `${server}_${wanted}`);
    const name = variables.has(base) ? `${base}_${variables.size + 1}` : base;
    variables.set(name, place);
    return `\${${name}}`;
  }
  function inText(text: string, name: string, place: string): string {
    // `redact` would also hide a variable's name where a key belongs, as in ?key=$NAME.
    const literal = text.replace(VARIABLES, "");
    if (redact(literal) === literal) return text;
    // `redact` would hide the parameter's name along with its value.
    const withNames = text.replace(/([?&]([^=&#]+)=)([^&#$]+)/g, (pair, start, parameter, value) =>
      looksSecret(parameter, value) ? start + HIDDEN : pair,
    );
    return redact(withNames).replaceAll(HIDDEN, () => variable(name, place));
  }
  function inSettings(settings: Record<string, string>, key: string): Record<string, string> {
    const entries = Object.entries(settings).map(([name, value]) => {
      const place = `${name} under \`${key}\``;
      const [scheme = ""] = SCHEME.exec(value) ?? [];
      const isLiteralKey = isKeySetting(name, value) && value.replace(VARIABLES, "") !== scheme;
      return [name, isLiteralKey ? scheme + variable(name, place) : inText(value, name, place)];
    });
    return Object.fromEntries(entries);
  }

  const { args, env, url, headers } = given;
  const entry = { ...given };
  if (args) {
    publicCommand(args.join(" "));
    entry.args = args.map((word) => inText(word, "KEY", "a key under `args`"));
  }
  if (env) entry.env = inSettings(env, "env");
  if (url) {
    // Some services put the key into the path.
    for (const part of url.split("?")[0]?.split("/").slice(3) ?? [])
      if (looksSecret("", part)) registerSecret(part);
    entry.url = inText(url, "KEY", "the key in `url`");
  }
  if (headers) entry.headers = inSettings(headers, "headers");
  return { entry, variables };
}
