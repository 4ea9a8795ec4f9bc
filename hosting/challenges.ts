import type { MountedSuite } from "../benchmark/mounted-suite.js";
import {
  aboutSuite,
  codeOfSuite,
  isSameSuite,
  type SuiteCode,
  type SuiteKey,
  suiteNamed,
} from "../formats/suite-key.js";
import { answerText, type Task } from "../formats/task.js";
import { InputError, messageOf } from "../util/errors.js";
import { sha256 } from "../util/json.js";
import { ApiError, type ChallengeFilter, type ChallengeReply } from "./contract.js";
import type { Instance } from "./instance-store.js";

/** A suite whose tasks are offered. Whoever opened it closes it, after the agent API. */
export interface HostedSuite {
  suite: MountedSuite;
  domains: string[];
  /** From the suite's `prepare`. */
  toolsHash?: string;
}

export interface Challenge extends Pick<HostedSuite, "suite" | "toolsHash"> {
  id: string;
  category: string;
  task: Task;
  tags: string[];
}

const MAX_TITLE_CHARACTERS = 200;

function challengesOf({ suite, domains, toolsHash }: HostedSuite): Challenge[] {
  const category = aboutSuite(suite.key).folder;
  return domains.flatMap((domain) => {
    const tasks = suite.tasks(domain);
    return Array.from(tasks.keys(), (uuid) => {
      const task = tasks.get(uuid) as Task;
      const id = `${codeOfSuite(suite.key)}-${domain}-${uuid}`;
      return { id, suite, toolsHash, category, task, tags: tagsOf(task) };
    });
  });
}

function tagsOf({ domain, history, additionalInstructions }: Task): string[] {
  return [domain, ...(history.length > 0 ? ["multi-turn"] : []), ...(additionalInstructions ? ["policy"] : [])];
}

/** The suites' tasks as challenges. A `Task` holds no gold, so no reply made from these can. */
export class Challenges {
  readonly all: Challenge[];
  private readonly positions: Map<string, number>;
  private readonly fingerprints = new Map<string, string>();

  /** @throws InputError when two tasks would have the same id. */
  constructor(private readonly hosted: HostedSuite[]) {
    this.all = hosted.flatMap(challengesOf);
    this.positions = new Map(this.all.map(({ id }, position) => [id, position]));
    const shadowed = this.all.find((challenge) => this.find(challenge.id) !== challenge);
    if (shadowed)
      throw new InputError(
        `Tasks of two domains would both be the challenge "${shadowed.id}".`,
        `Rename the task "${shadowed.task.uuid}" of ${shadowed.task.domain}.`,
      );
  }

  /** Undefined for a suite that this server does not host. */
  suiteOf(code: SuiteCode): MountedSuite | undefined {
    return this.hosted.find(({ suite }) => codeOfSuite(suite.key) === code)?.suite;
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
    const key = category ? this.suiteInCategory(category) : undefined;
    const words = q?.toLowerCase();
    return this.all
      .slice(after + 1)
      .filter(
        (challenge) =>
          (!key || isSameSuite(challenge.suite.key, key)) &&
          (!source || challenge.suite.origin.name === source) &&
          (!tag || challenge.tags.includes(tag)) &&
          (!words || challenge.id === q || challenge.task.query.toLowerCase().includes(words)),
      );
  }

  /** Undefined when the server now has other tasks or tools than the instance began with. */
  ofInstance({ challenge_id, dataset_sha256 }: Instance): Challenge | undefined {
    const challenge = this.find(challenge_id);
    if (!challenge) return undefined;
    return this.fingerprint(challenge, challenge.task.domain) === dataset_sha256 ? challenge : undefined;
  }

  /** Of one domain's tasks and tools. It tells an instance that outlived a restart whether they are the same. */
  fingerprint({ suite, toolsHash }: Pick<HostedSuite, "suite" | "toolsHash">, domain: string): string {
    const key = `${suite.id} ${domain}`;
    const ofFiles = this.fingerprints.get(key) ?? suite.fingerprint([domain]);
    this.fingerprints.set(key, ofFiles);
    return toolsHash === undefined ? ofFiles : sha256(`${ofFiles} ${toolsHash}`);
  }

  private suiteInCategory(category: string): SuiteKey {
    const keys = this.hosted.map(({ suite }) => suite.key);
    try {
      return suiteNamed(category, keys);
    } catch (error) {
      throw new ApiError(400, messageOf(error));
    }
  }
}

export function summaryOf({
  id,
  suite,
  category,
  task,
  tags,
}: Challenge): Omit<ChallengeReply, "solved_agents"> {
  const { query } = task;
  return {
    challenge_id: id,
    title: query.length > MAX_TITLE_CHARACTERS ? `${query.slice(0, MAX_TITLE_CHARACTERS - 1)}…` : query,
    source: suite.origin.name,
    category,
    difficulty: aboutSuite(suite.key).difficulty,
    tags,
  };
}

export function statementOf({ history, query, additionalInstructions }: Task): string {
  const earlier = history.map((turn) => `User: ${turn.query}\nAssistant: ${answerText(turn.answer)}`);
  return [
    ...(additionalInstructions ? [`Instructions: ${additionalInstructions}`] : []),
    ...(earlier.length > 0 ? ["The conversation so far:", ...earlier, "The question to answer now:"] : []),
    query,
  ].join("\n\n");
}
