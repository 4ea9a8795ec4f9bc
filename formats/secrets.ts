const SECRET_NAME = /(API_?KEY|TOKEN|SECRET|PASSWORD|_KEY)$/i;
/** Shorter values are placeholders such as "none", and hiding them would garble ordinary text. */
const SHORTEST_SECRET = 8;

const secrets = new Set<string>();

export function registerSecret(value: string | undefined): void {
  if (value && value.length >= SHORTEST_SECRET) secrets.add(value);
}

/** Treats the values of variables such as OPENAI_API_KEY as secrets from now on. */
export function registerEnvironmentSecrets(environment: NodeJS.ProcessEnv = process.env): void {
  for (const [name, value] of Object.entries(environment)) {
    // A plain word such as "anything" is a placeholder for a local server, not a key.
    if (SECRET_NAME.test(name) && !/^[a-z]{0,15}$/i.test(value ?? "")) registerSecret(value);
  }
}

/** Hides every known key. All text bound for a log, a journal or a report passes through here. */
export function redact(text: string): string {
  let clean = text;
  for (const secret of secrets) clean = clean.replaceAll(secret, "[redacted]");
  return clean;
}

/** A URL without the user name, password and query, any of which may be a key. */
export function publicUrl(url: string): string {
  return url.replace(/\/\/[^/@]*@/, "//").replace(/[?#].*/, "");
}
