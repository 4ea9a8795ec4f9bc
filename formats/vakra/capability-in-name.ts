import { basename, resolve } from "node:path";
import type { Capability } from "./capabilities.js";

/** The capability that a folder's name gives away, as in `capability_2_dec_18`. */
export function capabilityInName(folder: string): Capability | undefined {
  const digit = /^capability_([1-4])(_|$)/.exec(basename(resolve(folder)))?.[1];
  return digit ? (Number(digit) as Capability) : undefined;
}
