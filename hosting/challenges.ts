import { answerText, type Task } from "../formats/task.js";
import {
  ALL_CAPABILITIES,
  CAPABILITIES,
  type Capability,
  parseCapability,
} from "../formats/vakra/capabilities.js";
import type { Dataset } from "../formats/vakra/dataset.js";
import { datasetFingerprint } from "../formats/vakra/fingerprint.js";
import { messageOf } from "../util/errors.js";
import { ApiError, type ChallengeFilter, type ChallengeReply } from "./contract.js";

export interface Challenge {
  id: string;
  capability: Capability;
  task: Task;
  tags: string[];
}

/** By capability alone, since anything finer would tell something of the gold. */
const DIFFICULTIES: Record<Capability, ChallengeReply["difficulty"]> = {
  1: "medium",
  2: "easy",
  3: "medium",
  4: "hard",
};
const LONGEST_TITLE = 200;

export const categoryOf = ({ capability }: Challenge): string => CAPABILITIES[capability].folder;

/** A dataset's tasks as challenges. Only input files are read here, so no reply made from them can hold gold. */
export class Challenges {
  readonly all: Challenge[];
  private readonly positions: Map<string, number>;
  private readonly fingerprints = new Map<string, string>();

  constructor(
    readonly dataset: Dataset,
    domains?: string[],
  ) {
    this.all = ALL_CAPABILITIES.flatMap((capability) =>
      dataset
        .taskDomains(capability)
        .filter((domain) => domains?.includes(domain) ?? true)
        .flatMap((domain) => dataset.tasks(capability, domain))
        .map((task) => ({
          id: `${capability}-${task.domain}-${task.uuid}`,
          capability,
          task,
          tags: [
            task.domain,
            ...(task.history.length > 0 ? ["multi-turn"] : []),
            ...(task.additionalInstructions ? ["policy"] : []),
          ],
        })),
    );
    this.positions = new Map(this.all.map(({ id }, position) => [id, position]));
  }

  find(id: string): Challenge | undefined {
    return this.all[this.positions.get(id) ?? -1];
  }

  require(id: string): Challenge {
    const challenge = this.find(id);
    if (!challenge) throw new ApiError(404, "There is no such challenge. Take an id from /challenges.");
    return challenge;
  }

  /** Those that pass the filters, from after the cursor on. */
  matching({ category, tag, source, q, cursor }: Omit<ChallengeFilter, "limit">): Challenge[] {
    const after = cursor ? this.positions.get(cursor) : -1;
    if (after === undefined)
      throw new ApiError(400, "The cursor is unknown. Pass the last page's next_cursor.");
    const capability = category ? capabilityNamed(category) : undefined;
    const words = q?.toLowerCase();
    if (source && source !== this.dataset.manifest.name) return [];
    return this.all
      .slice(after + 1)
      .filter(
        (challenge) =>
          (!capability || challenge.capability === capability) &&
          (!tag || challenge.tags.includes(tag)) &&
          (!words || challenge.id === q || challenge.task.query.toLowerCase().includes(words)),
      );
  }

  /** Tells an instance that outlived a restart whether its tasks and tools are still the same. */
  fingerprint(capability: Capability, domain: string): string {
    const key = `${capability} ${domain}`;
    const hash = this.fingerprints.get(key) ?? datasetFingerprint(this.dataset, capability, [domain]);
    this.fingerprints.set(key, hash);
    return hash;
  }

  summary(challenge: Challenge): Omit<ChallengeReply, "solved_agents"> {
    const { id, capability, task, tags } = challenge;
    return {
      challenge_id: id,
      title: task.query.length > LONGEST_TITLE ? `${task.query.slice(0, LONGEST_TITLE - 1)}…` : task.query,
      source: this.dataset.manifest.name,
      category: categoryOf(challenge),
      difficulty: DIFFICULTIES[capability],
      tags,
    };
  }
}

function capabilityNamed(category: string): Capability {
  try {
    return parseCapability(category.replace(/^capability_(\d)$/, "$1"));
  } catch (error) {
    throw new ApiError(400, messageOf(error));
  }
}

export function statementOf({ history, query, additionalInstructions }: Task): string {
  const earlier = history.map((turn) => `User: ${turn.query}\nAssistant: ${answerText(turn.answer)}`);
  return [
    ...(additionalInstructions ? [`Instructions: ${additionalInstructions}`] : []),
    ...(earlier.length > 0 ? ["The conversation so far:", ...earlier, "The question to answer now:"] : []),
    query,
  ].join("\n\n");
}
