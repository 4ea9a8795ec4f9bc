import { join } from "node:path";
import * as z from "zod";
import type { ReplyFacts } from "../formats/model-records.js";
import type { Usage } from "../formats/usage.js";
import { checked, readJsonFile } from "../util/json-file.js";
import { PACKAGE_ROOT } from "../util/package-info.js";
import { addressOf, type EndpointOptions } from "./endpoint.js";
import { defined } from "./loose-json.js";
import { isProvider, providerNamed } from "./providers.js";

const rate = z.number().nonnegative();
const ratesSchema = z.object({
  input: rate,
  output: rate,
  cached_input: rate.optional(),
  cache_write: rate.optional(),
});

/** Dollars for a million tokens. Those of the cache cost as much as other input unless they have a rate. */
export type Rates = z.infer<typeof ratesSchema>;

/** The dollars that one request's tokens cost. */
export type Price = (usage: Omit<Usage, "model_calls">, billing?: Billing) => number;

type Billing = Pick<ReplyFacts, "served_model" | "service_tier">;

/** Their models cost the same behind any proxy. An open model's price depends on who serves it. */
const CLOSED_MODELS = /^(gpt-(?!oss)|chatgpt|o\d|text-embedding|claude|gemini)/;

const readRates = (path: string): Record<string, Rates> =>
  checked(z.record(z.string(), ratesSchema), readJsonFile(path), path);

/** The user's own prices, from a file or from TOOLGAUGE_PRICES. */
export function readOwnRates(path: string | undefined = process.env.TOOLGAUGE_PRICES): Record<string, Rates> {
  return path ? readRates(path) : {};
}

/** The prices of one provider's models: the user's own first, and then list prices. */
export class PriceList {
  private readonly known = new Map<string, Promise<Price | undefined>>();

  constructor(
    readonly ownRates: Record<string, Rates>,
    private readonly server: EndpointOptions,
  ) {}

  of(model: string): Promise<Price | undefined> {
    const price = this.known.get(model) ?? this.find(model);
    this.known.set(model, price);
    return price;
  }

  private async find(model: string): Promise<Price | undefined> {
    const { provider } = this.server;
    const own = new Map(Object.entries(this.ownRates));
    // A dated snapshot costs what its model does.
    const given = own.get(model) ?? own.get(model.replace(/-\d{4}-?\d\d-?\d\d$/, ""));
    if (given) return byRates(given);
    // An agent file may be labelled with a provider that is not one of ours.
    if (!isProvider(provider)) return listPrice(model, { provider: "openai" });
    if (providerNamed(provider).isFree) return () => 0;
    const bundled = readRates(join(PACKAGE_ROOT, "data", "prices.json"))[`${provider}:${model}`];
    return bundled ? byRates(bundled) : listPrice(model, this.server);
  }
}

function byRates({ input, output, cached_input = input, cache_write = input }: Rates): Price {
  return ({ input_tokens, output_tokens, cached_tokens = 0, cache_write_tokens = 0 }) => {
    const plain = input_tokens - cached_tokens - cache_write_tokens;
    const cache = cached_tokens * cached_input + cache_write_tokens * cache_write;
    return (plain * input + cache + output_tokens * output) / 1e6;
  };
}

/** From the data that the library ships. Its updater, which would use the network, is never started. */
async function listPrice(model: string, server: EndpointOptions): Promise<Price | undefined> {
  const { calcPrice, findProvider } = await import("@pydantic/genai-prices");
  const providerId =
    providerNamed(server.provider).priceId ?? findProvider({ providerApiUrl: addressOf(server) })?.id;
  const bare = model.replace(/^.*\//, "");
  const candidates = [
    ...(providerId ? [{ name: model, providerId }] : []),
    ...(CLOSED_MODELS.test(bare)
      ? [{ name: bare, providerId: bare.startsWith("text-embedding") ? "openai" : undefined }]
      : []),
  ];
  const found = candidates.find(({ name, ...options }) => calcPrice({ input_tokens: 1 }, name, options));
  if (!found) return undefined;
  return (usage, { served_model, service_tier } = {}) => {
    // What the server says that it charged is better than a list price.
    if (usage.cost_usd !== undefined) return usage.cost_usd;
    const tokens = defined({
      input_tokens: usage.input_tokens,
      output_tokens: usage.output_tokens,
      cache_read_tokens: usage.cached_tokens,
      cache_write_tokens: usage.cache_write_tokens,
      cache_write_1h_tokens: usage.cache_write_1h_tokens,
      output_reasoning_tokens: usage.reasoning_tokens,
    });
    const options = { providerId: found.providerId, priceContext: service_tier ? { service_tier } : undefined };
    // An Azure deployment may have any name, and only its replies say which model it is.
    const asServed =
      found.providerId === "azure" && served_model ? calcPrice(tokens, served_model, options) : undefined;
    return (asServed ?? calcPrice(tokens, found.name, options))?.total_price ?? 0;
  };
}

/** What an attempt that came to nothing adds to a total: its cost, and its tokens under a name of their own. */
export function asDiscarded({ input_tokens, output_tokens, cost_usd }: Usage): Partial<Usage> {
  return { discarded_tokens: input_tokens + output_tokens, cost_usd };
}

export function priced(usage: Usage, price: Price | undefined, billing?: Billing): Usage {
  return defined({ ...usage, cost_usd: price?.(usage, billing) ?? usage.cost_usd });
}
