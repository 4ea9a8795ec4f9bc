// How figures are written, on the terminal, in Markdown and on pages.
import type { Usage } from "./journal.js";
import type { Interval } from "./report.js";

export const percent = (fraction: number): string => `${(fraction * 100).toFixed(1)}%`;

export const count = (amount: number): string => amount.toLocaleString("en-US");

export const span = ([low, high]: Interval): string => `${(low * 100).toFixed(1)} to ${percent(high)}`;

/** A difference of two scores, in percentage points. */
export const points = (fraction: number): string => `${fraction > 0 ? "+" : ""}${(fraction * 100).toFixed(1)}`;

export const dollars = (amount: number): string => `$${amount.toFixed(amount >= 1 ? 2 : 4)}`;

export function usageText({ input_tokens, output_tokens, model_calls, cost_usd }: Usage): string {
  const cost = cost_usd === undefined ? "" : `, ${dollars(cost_usd)}`;
  return `${count(input_tokens)} tokens in, ${count(output_tokens)} out, ${count(model_calls)} request(s)${cost}`;
}

export const hasUsage = (usage: Usage | null | undefined): usage is Usage =>
  Boolean(usage && usage.model_calls + usage.input_tokens + usage.output_tokens > 0);
