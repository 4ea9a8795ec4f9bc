import type { Endpoint } from "./transport.js";
import { postJson, type Transport, urlOf } from "./transport.js";

/** Ollama's own API lies beside its `/v1`. Its SDK is not used: that takes no signal, and drops a failure's headers. */
export function connect({ baseUrl, query, apiKey }: Endpoint): Transport {
  const root = { baseUrl: baseUrl.replace(/\/(v1|api)$/, ""), query };
  const authorization: Record<string, string> = apiKey ? { authorization: `Bearer ${apiKey}` } : {};
  return (path, body, { headers, signal }) =>
    postJson(urlOf(root, path), body, { headers: { ...authorization, ...headers }, signal });
}
