import { InputError } from "../util/errors.js";
import { publicUrl, registerEnvironmentSecrets, registerSecret, registerUrlSecrets } from "../util/secrets.js";
import { firstSet, providerNamed } from "./providers.js";
import type { Endpoint } from "./transport/transport.js";

export interface EndpointOptions {
  provider: string;
  baseUrl?: string;
  apiKey?: string;
}

const OLLAMA_PORT = "11434";
/** People often paste the address of a route. */
const ROUTE = /\/(chat\/completions|responses|v1\/messages)$/;

/** The provider's address as it was given, from the options and then the environment. */
export function addressOf({ provider, baseUrl }: EndpointOptions): string | undefined {
  const { urlVariables, defaultUrl } = providerNamed(provider);
  return baseUrl ?? firstSet(urlVariables) ?? defaultUrl;
}

/** Whether it is OpenAI's own service, at OpenAI or on Azure, and not just a server with its API. */
export function isOpenAiItself(options: EndpointOptions): boolean {
  const host = /^https:\/\/([\w-]+\.)*openai\.(azure\.)?com(?![\w.-])/;
  return options.provider === "azure" || host.test(addressOf(options) ?? "");
}

/** The most tools in one request, for the services that are known to have such a cap. */
export function toolCapOf(options: EndpointOptions): number | undefined {
  const isGroq = options.provider === "groq" || addressOf(options)?.startsWith("https://api.groq.com/");
  return isGroq || isOpenAiItself(options) ? 128 : undefined;
}

export function resolveEndpoint(options: EndpointOptions): Endpoint {
  const { urlVariables, completeUrl, keyHeader } = providerNamed(options.provider);
  const address = addressOf(options)?.trim();
  if (!address) throw new InputError(`${options.provider} needs an address.`, `Set ${urlVariables[0]}.`);
  const url = parseAddress(options.provider === "ollama" ? withOllamaDefaults(address) : address, options);
  registerUrlSecrets(url.href);
  const given = url.origin + url.pathname.replace(/\/+$/, "").replace(ROUTE, "");
  const baseUrl = completeUrl?.(given) ?? given;
  return {
    provider: options.provider,
    baseUrl,
    query: Object.fromEntries(url.searchParams),
    apiKey: resolveKey(options, address),
    keyHeader,
    label: `The ${options.provider} server at ${baseUrl}`,
  };
}

/** OLLAMA_HOST is often a bare host, or only a port. */
function withOllamaDefaults(address: string): string {
  if (address.includes("://")) return address;
  const host = address.startsWith(":") ? `127.0.0.1${address}` : address;
  return `http://${/:\d+(\/|$)/.test(host) ? host : host.replace(/\/|$/, `:${OLLAMA_PORT}$&`)}`;
}

function parseAddress(address: string, { provider }: EndpointOptions): URL {
  if (!/^https?:\/\//.test(address) || !URL.canParse(address))
    throw new InputError(`"${publicUrl(address)}" is not a URL.`, "Start it with http:// or https://.");
  const url = new URL(address);
  if (url.username || url.password) {
    const [keyVariable] = providerNamed(provider).keyVariables;
    throw new InputError("The base URL holds a user name or password.", `Put the key in ${keyVariable}.`);
  }
  return url;
}

function resolveKey(options: EndpointOptions, address: string): string | undefined {
  const { keyVariables, needsKey, defaultUrl, scopeVariables } = providerNamed(options.provider);
  const apiKey = (options.apiKey ?? firstSet(keyVariables))?.trim() || undefined;
  if (!apiKey && (needsKey === "always" || (needsKey === "default" && address === defaultUrl))) {
    throw new InputError(
      `${options.provider} needs a key.`,
      `Set ${keyVariables[0]} in the environment or in .env.`,
    );
  }
  if (/[^ -~]/.test(apiKey ?? ""))
    throw new InputError(`${keyVariables[0]} holds a character that no key has.`, "Copy the key again.");
  if (scopeVariables && !firstSet(scopeVariables)) {
    throw new InputError(
      `${options.provider} needs to know whom to bill.`,
      `Set ${scopeVariables.join(" or ")}.`,
    );
  }
  registerEnvironmentSecrets();
  registerSecret(options.apiKey);
  return apiKey;
}
