import OpenAI, { type APIError } from "openai";
import type { Endpoint } from "./transport.js";
import { receivedThroughSdk, SDK_OPTIONS, type Transport, withWholeBody } from "./transport.js";

class Client extends OpenAI {
  protected override makeStatusError(...parts: [number, object, string | undefined, Headers]): APIError {
    return withWholeBody(super.makeStatusError(...parts), parts);
  }
}

/** OpenAI, and every server that has its API. */
export function connect({ provider, baseUrl, query, apiKey, keyHeader }: Endpoint): Transport {
  const client = new Client({
    ...SDK_OPTIONS,
    baseURL: baseUrl,
    defaultQuery: query,
    apiKey: apiKey ?? "none",
    defaultHeaders: keyHeader && apiKey ? { [keyHeader]: apiKey } : undefined,
    // The SDK would send these from OpenAI's variables to any provider.
    ...(provider !== "openai" && { organization: null, project: null }),
  });
  return (path, body, options) => receivedThroughSdk(client.post(path, { ...options, body }));
}
