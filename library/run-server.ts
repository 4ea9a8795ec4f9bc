// The model's server is no setting of a run, since its port may change. But a resumed run must not wander to another.

import type { RunHeader } from "../formats/journal.js";
import { addressOf } from "../models/endpoint.js";
import { firstSet, isProvider, providerNamed } from "../models/providers.js";
import { InputError } from "../util/errors.js";
import { HIDDEN, looksSecret, publicUrl } from "../util/secrets.js";

/** The address as a journal keeps it, with any key in its query hidden. Undefined for the provider's usual one. */
export function recordedServer(provider: string | null, baseUrl: string | undefined): string | undefined {
  const address = provider && isProvider(provider) ? addressOf({ provider, baseUrl }) : baseUrl;
  if (!address || (isProvider(provider ?? "") && address === providerNamed(provider ?? "").defaultUrl))
    return undefined;
  const pairs = [...new URLSearchParams(/\?([^#]*)/.exec(address)?.[1])].map(
    ([name, value]) =>
      `${encodeURIComponent(name)}=${looksSecret(name, value) ? HIDDEN : encodeURIComponent(value)}`,
  );
  return publicUrl(address) + (pairs.length > 0 ? `?${pairs.join("&")}` : "");
}

/** The base URL to go on with: the one that is given now, by flag or variable, or else the run's own. */
export function serverToResume(
  { server, settings }: RunHeader,
  baseUrl: string | undefined,
): string | undefined {
  const { provider } = settings;
  const variables = providerNamed(provider && isProvider(provider) ? provider : "openai").urlVariables;
  if (!server || baseUrl || firstSet(variables)) return baseUrl;
  if (!server.includes(HIDDEN)) return server;
  throw new InputError(`The run's server, ${server}, has a key in its address.`, "Give --base-url again.");
}
