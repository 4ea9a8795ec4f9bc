import * as z from "zod";

/** A policy that a program can check. In a tool's name, `*` stands for any run of characters. */
export interface Policy {
  /** Only these tools may be called. */
  allow?: string[];
  forbid?: string[];
  max_calls?: number;
  /** The most calls of the tools that each name matches. */
  limits?: Record<string, number>;
  /** In each pair, the second may be called only after the first has been. */
  order?: [first: string, then: string][];
}

export const RETRIEVERS = "query_*";

// Strict, because a mistyped rule must not pass for no rule.
export const policySchema: z.ZodType<Policy> = z.strictObject({
  allow: z.array(z.string()).optional(),
  forbid: z.array(z.string()).optional(),
  max_calls: z.int().nonnegative().optional(),
  limits: z.record(z.string(), z.int().nonnegative()).optional(),
  order: z.array(z.tuple([z.string(), z.string()])).optional(),
});

export function matchesName(pattern: string, name: string): boolean {
  const [head = "", ...parts] = pattern.split("*");
  const tail = parts.pop();
  if (tail === undefined || !name.startsWith(head)) return name === pattern;
  let position = head.length;
  for (const part of parts) {
    position = name.indexOf(part, position);
    if (position < 0) return false;
    position += part.length;
  }
  return name.slice(position).endsWith(tail);
}
