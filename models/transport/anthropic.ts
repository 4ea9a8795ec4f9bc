import Anthropic, { type APIError } from "@anthropic-ai/sdk";
import type { Endpoint } from "./transport.js";
import { receivedThroughSdk, SDK_OPTIONS, type Transport, withWholeBody } from "./transport.js";

class Client extends Anthropic {
  protected override makeStatusError(...parts: [number, object, string | undefined, Headers]): APIError {
    return withWholeBody(super.makeStatusError(...parts), parts);
  }
}

export function connect({ baseUrl, query, apiKey }: Endpoint): Transport {
  const client = new Client({
    ...SDK_OPTIONS,
    baseURL: baseUrl,
    defaultQuery: query,
    apiKey: apiKey ?? "none",
  });
  return (path, body, options) => receivedThroughSdk(client.post(path, { ...options, body }));
}
