import { InputError, suggest } from "../util/errors.js";
import type { SuiteFacts } from "./suite-facts.js";
import { isRetriever } from "./tools.js";
import { ALL_CAPABILITIES, type Capability, parseCapability } from "./vakra/capabilities.js";
import { capabilityFacts } from "./vakra/capability-facts.js";

/** Which suite something belongs to. It has one of the two: VAKRA's go by number, and all others by name. */
export interface SuiteKey {
  capability?: Capability;
  suite?: string;
}

/** The folders of the suites that can be run together into one output. */
export const PART_FOLDERS: readonly string[] = ALL_CAPABILITIES.map(
  (capability) => capabilityFacts(capability).folder,
);

/** The key alone, from settings, results or anything else that has one. */
export function keyOf({ capability, suite }: SuiteKey): SuiteKey {
  return capability === undefined ? { suite } : { capability };
}

export function isSameSuite(left: SuiteKey, right: SuiteKey): boolean {
  return left.capability === right.capability && left.suite === right.suite;
}

/** A key as one value: a capability's number, or a suite's name. A name starts with a letter, so no two meet. */
export type SuiteCode = Capability | string;

export function codeOfSuite({ capability, suite = "" }: SuiteKey): SuiteCode {
  return capability ?? suite;
}

/**
 * The one of these suites that a text names. A capability goes by any of its names.
 * @throws InputError when it names none.
 */
export function suiteNamed(text: string, among: SuiteKey[]): SuiteKey {
  const names = among.flatMap(({ suite }) => suite ?? []);
  if (names.includes(text)) return { suite: text };
  if (names.length === among.length) throw new InputError(`There is no suite "${text}".`, suggest(text, names));
  return { capability: parseCapability(text.replace(/^capability_(\d)$/, "$1")) };
}

/** Only version 2 of a stored format can name a suite. A capability's files keep version 1, and so their hashes. */
export function formatVersionFor({ suite }: SuiteKey): number {
  return suite === undefined ? 1 : 2;
}

export function aboutSuite({ capability, suite = "" }: SuiteKey): SuiteFacts {
  if (capability !== undefined) return capabilityFacts(capability);
  return {
    id: suite,
    label: `suite ${suite}`,
    title: `Suite ${suite}`,
    shortTitle: suite,
    column: { key: suite, title: suite },
    folder: suite,
    flag: "--suite",
    difficulty: "medium",
    isMultiHop: false,
    hasDocuments: false,
    isReadOnly: false,
    startsWithTable: false,
    hasPolicies: false,
    hasFullGold: false,
    isRetriever: () => false,
    exportedFiles: () => [],
  };
}

/** The suites whose mean is one score on a leaderboard: VAKRA's four, or any other by itself. */
export function rankedWith({ suite }: SuiteKey): SuiteKey[] {
  return suite === undefined ? ALL_CAPABILITIES.map((capability) => ({ capability })) : [{ suite }];
}

/** Outside a run there is no suite to ask, and VAKRA's rule holds. */
export function isRetrieverIn(key: SuiteKey | undefined, toolName: string): boolean {
  return key ? aboutSuite(key).isRetriever(toolName) : isRetriever(toolName);
}
