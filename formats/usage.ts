// Tokens and dollars, of one model request or of many.
import * as z from "zod";

const usageDetails = {
  cost_usd: z.number().optional(),
  /** Parts of the input. Of the tokens written to a cache, some may be kept for an hour, at a higher price. */
  cached_tokens: z.number().optional(),
  cache_write_tokens: z.number().optional(),
  cache_write_1h_tokens: z.number().optional(),
  /** Part of the output. */
  reasoning_tokens: z.number().optional(),
  /** Of attempts that came to nothing. They are in the cost, and in no other count. */
  discarded_tokens: z.number().optional(),
  /** Requests whose tokens the server left out, and requests whose output it gave in parts. */
  estimated_calls: z.number().optional(),
  summed_calls: z.number().optional(),
};

export const usageSchema = z.object({
  input_tokens: z.number(),
  output_tokens: z.number(),
  model_calls: z.number(),
  ...usageDetails,
});
export type Usage = z.infer<typeof usageSchema>;

const USAGE_FIELDS = Object.keys(usageSchema.shape) as (keyof Usage)[];

export const noUsage = (): Usage => ({ input_tokens: 0, output_tokens: 0, model_calls: 0 });

/** No sum of such counts can overflow. */
const MAX_COUNT = 1e12;

/** Counts from outside, without any that is no sensible number. */
export function soundUsage(given: Partial<Record<keyof Usage, unknown>> | undefined): Usage {
  const usage = noUsage();
  for (const field of USAGE_FIELDS) {
    const amount = given?.[field];
    if (typeof amount === "number" && amount >= 0 && amount <= MAX_COUNT) usage[field] = amount;
  }
  return usage;
}

export function addUsage(total: Usage, more: Partial<Usage>): void {
  for (const field of USAGE_FIELDS) {
    const amount = more[field];
    if (amount !== undefined) total[field] = (total[field] ?? 0) + amount;
  }
}
