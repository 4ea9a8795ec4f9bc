import { join } from "node:path";
import * as z from "zod";
import type { Usage } from "./journal.js";
import { checked, readJsonFile } from "./json-file.js";
import { PACKAGE_ROOT } from "./package-info.js";

const priceSchema = z.object({ input: z.number().nonnegative(), output: z.number().nonnegative() });

/** Dollars for a million tokens. */
export type Price = z.infer<typeof priceSchema>;
export type Prices = ReadonlyMap<string, Price>;

/** The bundled prices, overridden by a user's file or by TOOLGAUGE_PRICES. */
export function readPrices(path: string | undefined = process.env.TOOLGAUGE_PRICES): Prices {
  const files = [join(PACKAGE_ROOT, "data", "prices.json"), ...(path ? [path] : [])];
  return new Map(
    files.flatMap((file) =>
      Object.entries(checked(z.record(z.string(), priceSchema), readJsonFile(file), file)),
    ),
  );
}

/** A dated snapshot costs what its model does. */
export function priceOf(prices: Prices, model: string): Price | undefined {
  return prices.get(model) ?? prices.get(model.replace(/-\d{4}-?\d\d-?\d\d$/, ""));
}

export function costOf(
  price: Price,
  { input_tokens, output_tokens }: Pick<Usage, "input_tokens" | "output_tokens">,
): number {
  return (input_tokens * price.input + output_tokens * price.output) / 1e6;
}
