import type { MountedSuite } from "../benchmark/mounted-suite.js";
import { DEFAULT_TOOL_TIMEOUT_SECONDS } from "../environment/episode.js";
import type { ToolDefinition } from "../formats/tools.js";

export interface DomainTools {
  domain: string;
  tools: ToolDefinition[];
}

/** The tools that an agent meets in each domain's first task. The suite is closed afterwards. */
export async function toolsOfSuite(
  suite: MountedSuite,
  chosen: string[] | undefined,
  toolTimeoutSeconds: number = DEFAULT_TOOL_TIMEOUT_SECONDS,
): Promise<DomainTools[]> {
  const context = { seed: 0, toolTimeoutSeconds };
  const domains = suite.chooseDomains(chosen);
  const lists: DomainTools[] = [];
  try {
    await suite.prepare(context, domains);
    for (const domain of domains) {
      const tasks = suite.tasks(domain);
      const [first = ""] = tasks.keys();
      const task = tasks.get(first);
      if (!task) continue;
      const episode = await suite.open(task, context);
      lists.push({ domain, tools: await episode.list().finally(() => episode.release()) });
    }
  } finally {
    await suite.close();
  }
  return lists;
}
