import type { Completion, Endpoint } from "./chat-model.js";
import { connectWith } from "./openai.js";

/** RITS gives each model an OpenAI-compatible address of its own, and takes the key in a header of its own. */
export function connect(endpoint: Endpoint): Completion {
  const [route = "", givenName] = endpoint.model.split("=");
  const baseUrl = `${endpoint.baseUrl.replace(/\/$/, "")}/${encodeURIComponent(route)}/v1`;
  const headers = { RITS_API_KEY: endpoint.apiKey ?? "" };
  const timeout = (Number(process.env.RITS_REQUEST_TIMEOUT_SECONDS) || 60) * 1000;
  let servedName = givenName;
  return async (request) => {
    // The name in a request differs from the one in the address, and the server knows it.
    if (!servedName) {
      const response = await fetch(`${baseUrl}/models`, { headers, signal: AbortSignal.timeout(timeout) });
      if (response.status >= 429)
        throw Object.assign(new Error(await response.text()), {
          status: response.status,
          headers: response.headers,
        });
      const listing = response.ok ? ((await response.json()) as { data?: { id: string }[] }) : undefined;
      servedName = listing?.data?.[0]?.id ?? route;
    }
    return connectWith(
      { ...endpoint, baseUrl, model: servedName },
      { defaultHeaders: headers, timeout },
    )(request);
  };
}
