// How figures are written, on the terminal, in Markdown and on pages.

import type { Interval, Scores } from "./report.js";
import type { Usage } from "./usage.js";

export const percent = (fraction: number): string => `${(fraction * 100).toFixed(1)}%`;

export const count = (amount: number): string => amount.toLocaleString("en-US");

export const span = ([low, high]: Interval): string => `${(low * 100).toFixed(1)} to ${percent(high)}`;

/** A score, or its range while too many of its tasks are undecided. */
export const scoreText = ({ mean_dialogue_score, score_range }: Scores): string =>
  score_range ? span(score_range) : percent(mean_dialogue_score);

/** A difference of two scores, in percentage points. */
export const points = (fraction: number): string => `${fraction > 0 ? "+" : ""}${(fraction * 100).toFixed(1)}`;

export const dollars = (amount: number): string => `$${amount.toFixed(amount >= 1 ? 2 : 4)}`;

export function usageText(usage: Usage): string {
  const { input_tokens, output_tokens, model_calls, cost_usd } = usage;
  const parts = (amounts: Record<string, number | undefined>): string => {
    const named = Object.entries(amounts).flatMap(([name, amount]) =>
      amount ? `${count(amount)} ${name}` : [],
    );
    return named.length > 0 ? ` (${named.join(", ")})` : "";
  };
  const input = parts({ cached: usage.cached_tokens, "written to the cache": usage.cache_write_tokens });
  const output = parts({ reasoning: usage.reasoning_tokens });
  const requests = parts({ estimated: usage.estimated_calls, "summed from parts": usage.summed_calls });
  const discarded = usage.discarded_tokens
    ? `, ${count(usage.discarded_tokens)} tokens in failed attempts`
    : "";
  const cost = cost_usd === undefined ? "" : `, ${usage.estimated_calls ? "about " : ""}${dollars(cost_usd)}`;
  return `${count(input_tokens)} tokens in${input}, ${count(output_tokens)} out${output}, ${count(model_calls)} request(s)${requests}${discarded}${cost}`;
}

export const hasUsage = (usage: Usage | null | undefined): usage is Usage =>
  Boolean(usage && usage.model_calls + usage.input_tokens + usage.output_tokens > 0);

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
