// Secrets are hidden in errors, logs and messages. Calls, answers and a file's syntax are never rewritten.
import { isRecord, tryParseJson } from "./json.js";

const SECRET_NAME = /(API_?KEY|TOKEN|SECRET|PASSWORD|PASSWD)$/i;
/** As often the key of a table or a cache as that of a service. */
const KEY_NAME = /_KEY$/i;
const COLUMN_NAME = /^(?!.*(key|token|secret|pass))[a-z]{1,15}([_.][a-z]{1,15})*$/i;
/** Shorter values are placeholders such as "none", and hiding them would garble ordinary text. */
const SHORTEST_SECRET = 8;

/** For the name of a header, a query parameter or a body's field. */
const SECRET_FIELD =
  /auth(?!or\b)|assertion|jwt|cookie|credential|password|secret|signature|((?<!cache_)key|token|^sig|^code)$/i;
/** A long run of letters and digits, a key's usual opening, or JSON with a key in it. */
const SECRET_VALUE =
  /^(bearer |basic |sk-|eyJ)|(key|token|secret|password)"\s*:|(?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{24}/i;
/** A secret of this shape is no word, name or number that text might hold by chance. */
const KEY_SHAPE = /^sk-|^(?=.*\d)(?=.*[a-z])\S{16}/i;

/** What is a secret by the place where it stands. The first group is kept. */
const SECRET_PLACES = [
  /(:\/\/[^\s/:@"'\\]{0,200}:)[^\s/"'\\]{1,500}(?=@)/g,
  /(:\/\/)[\w-]{20,500}(?=@)/g,
  /([?&](?:[\w.-]{0,30}(?:api[_-]?key|token|secret|password|signature|credential)|key|sig|auth)=)[^\s&#"'\\]{1,4000}/gi,
  /(\bBearer )(?=[\w.~+/=-]{0,100}\d)[\w.~+/=-]{12,4000}/g,
];

const MAY_HAVE_PLACE = /:\/\/|=|Bearer /;

export const HIDDEN = "[redacted]";

/** The longest first, so that one secret inside another leaves no rest. */
const secrets: string[] = [];

export function registerSecret(value: string | undefined): void {
  if (!value || value.length < SHORTEST_SECRET || value.includes(HIDDEN) || secrets.includes(value)) return;
  const inForm = new URLSearchParams({ "": value }).toString().slice(1);
  // The detour through bytes mends half a surrogate pair, on which encoding would throw.
  const inUrl = encodeURIComponent(Buffer.from(value).toString());
  secrets.push(...new Set([value, inForm, inUrl, JSON.stringify(value).slice(1, -1)]));
  secrets.sort((left, right) => right.length - left.length);
}

/** Whether a variable or a flag of this name holds a secret. */
export function isSecretVariable(name: string, value: string): boolean {
  return SECRET_NAME.test(name) || (KEY_NAME.test(name) && !COLUMN_NAME.test(value));
}

/** Treats the values of variables such as OPENAI_API_KEY as secrets from now on, and the keys inside addresses. */
export function registerEnvironmentSecrets(environment: NodeJS.ProcessEnv = process.env): void {
  for (const [name, value = ""] of Object.entries(environment)) {
    // A plain word such as "anything" is a placeholder for a local server, not a key.
    if (isSecretVariable(name, value) && !/^[a-z]{0,15}$/i.test(value)) registerSecret(value);
    if (value.includes("://")) registerUrlSecrets(value);
  }
}

export function looksSecret(name: string, value: string): boolean {
  return SECRET_FIELD.test(name) || SECRET_VALUE.test(value.slice(0, 500));
}

/** Treats a URL's password, and the keys in its query, as secrets, both as written and as decoded. */
export function registerUrlSecrets(address: string): void {
  if (!URL.canParse(address)) return;
  const { password, search } = new URL(address);
  registerSecret(password);
  registerSecret(new URLSearchParams(`=${password}`).get("") ?? undefined);
  for (const pair of search.slice(1).split("&")) {
    const [name = "", value = ""] = [...new URLSearchParams(pair)][0] ?? [];
    if (!looksSecret(name, value)) continue;
    // The pair stands in for a value that is too short to hide alone.
    const forms = [value, encodeURIComponent(value), pair.slice(pair.indexOf("=") + 1), pair];
    for (const form of forms) registerSecret(form);
  }
}

/** For an error, a log or a message: hides every known secret, and whatever stands where secrets do. */
export function redact(text: string): string {
  let clean = text;
  for (const secret of secrets) clean = clean.replaceAll(secret, HIDDEN);
  if (!MAY_HAVE_PLACE.test(clean)) return clean;
  for (const place of SECRET_PLACES) clean = clean.replace(place, `$1${HIDDEN}`);
  return clean;
}

/** The known secrets in a text that cannot be there by chance. */
export function keysIn(text: string): string[] {
  return secrets.filter((secret) => KEY_SHAPE.test(secret) && text.includes(secret));
}

/** For text that is read again, such as a model's reply: hides only what is surely a key. */
export function withoutKeys(text: string, kept: string[] = []): string {
  let clean = text;
  for (const key of keysIn(text)) if (!kept.includes(key)) clean = clean.replaceAll(key, HIDDEN);
  return clean;
}

/** A copy of a JSON value, with each of its texts passed through `hide`. */
export function hiddenIn<T>(value: T, hide: (text: string) => string = redact): T {
  if (typeof value === "string") return hide(value) as T;
  if (Array.isArray(value)) return value.map((item) => hiddenIn(item, hide)) as T;
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [withoutKeys(key), hiddenIn(item, hide)]);
  return Object.fromEntries(entries) as T;
}

/** For an error's body, which stays JSON if it is. */
export function redactBody(text: string): string {
  if (redact(text) === text) return text;
  const body = tryParseJson(text);
  return body === undefined ? redact(text) : JSON.stringify(hiddenIn(body));
}

/** Whether `stored` is `whole`, but for what was hidden in it. Which secrets were known then cannot be told now. */
export function isHiddenFormOf(stored: string, whole: string): boolean {
  const [first = "", ...rest] = stored.split(HIDDEN);
  const last = rest.pop();
  if (last === undefined) return stored === whole;
  let position = first.length;
  for (const part of rest) {
    const found = whole.indexOf(part, position + 1);
    if (found < 0) return false;
    position = found + part.length;
  }
  return whole.startsWith(first) && whole.endsWith(last) && position < whole.length - last.length;
}

/** A URL without the user name, password and query, any of which may be a key. */
export function publicUrl(url: string): string {
  return url.replace(/\/\/[^/@]*@/, "//").replace(/[?#].*/, "");
}
