import { InputError } from "../../util/errors.js";

export type Capability = 1 | 2 | 3 | 4;

export const ALL_CAPABILITIES: readonly Capability[] = [1, 2, 3, 4];

export interface CapabilityNames {
  /** The folder in a dataset, which is also VAKRA's container name. */
  folder: string;
  leaderboardKey: string;
  title: string;
}

export const CAPABILITIES: Record<Capability, CapabilityNames> = {
  1: { folder: "capability_1_bi_apis", leaderboardKey: "api_chaining", title: "API chaining" },
  2: { folder: "capability_2_dashboard_apis", leaderboardKey: "tool_selection", title: "tool selection" },
  3: { folder: "capability_3_multihop_reasoning", leaderboardKey: "multihop", title: "multi-hop" },
  4: { folder: "capability_4_multiturn", leaderboardKey: "multiturn", title: "multi-turn" },
};

/** The name that VAKRA's evaluator uses: the folder without its number. */
export function evaluatorName(capability: Capability): string {
  return CAPABILITIES[capability].folder.replace(/_\d/, "");
}

/** Its number, folder name, leaderboard key and evaluator name. */
export function namesOfCapability(capability: Capability): string[] {
  const { folder, leaderboardKey } = CAPABILITIES[capability];
  return [String(capability), folder, leaderboardKey, evaluatorName(capability)];
}

/** Takes any of a capability's names. */
export function parseCapability(text: string | number): Capability {
  const found = ALL_CAPABILITIES.find((capability) => namesOfCapability(capability).includes(String(text)));
  if (found) return found;
  const choices = ALL_CAPABILITIES.map((capability) => `${capability} (${CAPABILITIES[capability].title})`);
  throw new InputError(`There is no capability "${text}".`, `Choose from: ${choices.join(", ")}.`);
}
