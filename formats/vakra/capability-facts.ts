import type { SuiteFacts } from "../suite-facts.js";
import { isRetriever } from "../tools.js";
import { CAPABILITIES, type Capability } from "./capabilities.js";

/** Tells the file of a domain's offered tools from its submission file. */
export const TOOLS_SUFFIX = "_tools";

const DIFFICULTIES: Record<Capability, SuiteFacts["difficulty"]> = {
  1: "medium",
  2: "easy",
  3: "medium",
  4: "hard",
};

export function capabilityFacts(capability: Capability): SuiteFacts {
  const { folder, title, leaderboardKey } = CAPABILITIES[capability];
  return {
    id: `capability_${capability}`,
    label: `capability ${capability}`,
    title: `Capability ${capability} (${title})`,
    shortTitle: `${capability}: ${title}`,
    column: { key: leaderboardKey, title },
    folder,
    flag: "--capability",
    difficulty: DIFFICULTIES[capability],
    isMultiHop: capability === 3,
    hasDocuments: capability === 4,
    isReadOnly: true,
    startsWithTable: capability === 1,
    hasPolicies: true,
    hasFullGold: true,
    decidingChecks: ["finished", "policy", "correct", "grounded"],
    isRetriever,
    exportedFiles: (domain) => [`${domain}.json`, `${domain}${TOOLS_SUFFIX}.json`],
  };
}
