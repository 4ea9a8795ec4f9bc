import type { Database } from "better-sqlite3";
import type { Passage } from "../../formats/vakra/documents.js";
import type { Random } from "../../util/random.js";
import { quoteName } from "../../util/sql-text.js";
import type { DomainSource, ParameterSource } from "../pipeline/domain-source.js";
import { Chains } from "./plans/chains.js";
import { chooseTools } from "./plans/choose-tools.js";
import { documentOf, type Fact, moveFacts } from "./plans/moved-facts.js";
import { samplePicks } from "./plans/samples.js";
import { tableChains } from "./plans/table-chains.js";
import type { Names } from "./profile/names.js";
import type { Subject } from "./profile/subjects.js";
import type { OwnTasks } from "./questions/own-tasks.js";

export interface Brief {
  domain: string;
  /** For each capability, not counting a team's own questions. */
  mostTasks: number;
  mostTools: number;
  own: Pick<OwnTasks, "tools" | "drafts">;
  passages: Passage[];
  /** The tool names, of which the team's own tools have taken some. */
  names: Names;
}

/** Some templates give no task, so more are drawn than are needed. */
const SPARE = 1.5;

/** Topics for a policy that must not apply, each with the words of a database to which it might. */
const OTHER_TOPICS: Record<string, RegExp> = {
  "medical treatment": /medic|patient|drug|health|clinic|hospital|treatment|diagnos/i,
  cookery: /cook|recipe|food|dish|menu|ingredient|restaurant/i,
  astronomy: /astro|planet|galax|\bstar|telescope/i,
  poetry: /poe[mt]|book|author|verse/i,
  gardening: /garden|plant|flower|seed/i,
  "knitting patterns": /knit|yarn/i,
};

/** Works out from the profiled tables what the starter's authors write by themselves: tools, templates and passages. */
export function deriveSource(
  database: Database,
  subjects: Subject[],
  brief: Brief,
  random: Random,
): { source: DomainSource; moved: Fact[] } {
  const { domain, mostTasks, own, names } = brief;
  const asked = mostTasks > 0 ? subjects : [];
  const schema = database.prepare("SELECT type, sql FROM sqlite_schema").raw().all() as [string, string][];
  const views = schema.flatMap(([type, sql]) => (type === "view" ? [sql] : []));
  const wanted = Math.ceil(SPARE * mostTasks);
  const picks = samplePicks(database, random.fork("rows"));
  // Capability 1 has tools of its own, so its questions may use the facts that are moved next.
  const tables = tableChains(database, asked, picks, random.fork("tables"), wanted);

  const moved = moveFacts(asked, [...views, ...own.tools.map(({ sql }) => sql)]);
  const tools = chooseTools(database, asked, brief.mostTools, names);
  const describe = (fact: Fact): ReturnType<typeof documentOf> =>
    documentOf(database, fact, names.claim(`${fact.subject.noun} ${fact.field.words}`));
  const hidden = moved.map(describe);
  const twins = [...new Set(moved.map(({ subject }) => subject))].flatMap((subject) => {
    const tool = tools.find((plan) => plan.subject === subject && plan.family === "look-up");
    const label = subject.label;
    const field = tool?.gives?.field;
    return tool && label && field ? [{ tool, ...describe({ subject, label, field }) }] : [];
  });

  const chains = new Chains(picks, random.fork("chains"), wanted);
  const hasDocuments = hidden.length > 0 || brief.passages.length > 0;
  const templates = {
    1: tables,
    2: chains.singleCalls(tools),
    3: chains.hops(tools),
    4: hasDocuments
      ? chains.dialogues(
          tools,
          hidden.map(({ search }) => search),
          twins,
        )
      : [],
  };
  const otherTopics = Object.keys(OTHER_TOPICS).filter(
    (topic) => !OTHER_TOPICS[topic]?.test(`${domain} ${schema}`),
  );
  const source: DomainSource = {
    domain,
    origin: "generated",
    topic: `anything in the ${domain.replaceAll("_", " ")} data`,
    otherTopics: otherTopics.length > 0 ? otherTopics : undefined,
    parameters: namesakesOf(asked),
    tools: [...own.tools, ...tools.flatMap(({ tool }) => tool ?? [])],
    tableChains: tables,
    chains: { 2: templates[2], 3: templates[3], 4: templates[4] },
    documents: [...hidden, ...twins].map(({ document }) => document),
    otherPassages: brief.passages,
    uses: Object.fromEntries(
      Object.entries(templates).map(([capability, { length }]) => [
        capability,
        Math.ceil(wanted / Math.max(1, length)),
      ]),
    ),
    mostTasks,
    ready: { 2: own.drafts },
  };
  return { source, moved };
}

/** A name that two rows of one table share, even in another case, cannot say which of them is meant. */
function namesakesOf(subjects: Subject[]): Record<string, ParameterSource> {
  const parameters: Record<string, ParameterSource & { namesakes: string }> = {};
  for (const { table, label } of subjects) {
    if (!label) continue;
    const from = `FROM ${quoteName(table.name)} AS t`;
    const folded = `lower(${label.sql})`;
    const query = `SELECT ${label.sql} ${from} WHERE ${folded} IN (SELECT ${folded} ${from} GROUP BY 1 HAVING COUNT(*) > 1)`;
    const earlier = parameters[label.variable]?.namesakes;
    parameters[label.variable] = {
      type: label.type,
      description: label.words,
      namesakes: earlier ? `${earlier} UNION ${query}` : query,
    };
  }
  return parameters;
}
