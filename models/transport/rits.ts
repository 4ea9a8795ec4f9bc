import { tryParseJson } from "../../util/json.js";
import { recordOf, recordsOf, stringOf } from "../loose-json.js";
import { modelFetch } from "./model-fetch.js";
import { connect as connectOpenAi } from "./openai.js";
import type { Endpoint } from "./transport.js";
import { received, type Transport, urlOf } from "./transport.js";

/** RITS gives each model an OpenAI-compatible address of its own. A model is `ROUTE`, or `ROUTE=SERVED_NAME`. */
export function connect(endpoint: Endpoint): Transport {
  const limitMs = Number(process.env.RITS_REQUEST_TIMEOUT_SECONDS) * 1000;
  const servedNames = new Map<string, string>();
  return async (path, body, options) => {
    const [route = "", givenName] = stringOf(body.model).split("=");
    const own = { ...endpoint, baseUrl: `${endpoint.baseUrl}/${encodeURIComponent(route)}/v1` };
    const limits = [options.signal ?? [], limitMs > 0 ? AbortSignal.timeout(limitMs) : []].flat();
    const signal = AbortSignal.any(limits);
    // The name in a request differs from the one in the address, and the server knows it.
    if (!givenName && !servedNames.has(route)) {
      const headers = { RITS_API_KEY: endpoint.apiKey ?? "" };
      const listing = await received(await modelFetch(urlOf(own, "/models"), { headers, signal }));
      if (listing.status >= 429) return listing;
      const [first] = recordsOf(recordOf(tryParseJson(listing.text)).data);
      servedNames.set(route, stringOf(first?.id) || route);
    }
    const model = givenName || servedNames.get(route);
    return connectOpenAi(own)(path, { ...body, model }, { ...options, signal });
  };
}
