import type { SuiteFile } from "../../../formats/suite-file/read-suite-file.js";
import type { SuiteTask } from "../../../formats/suite-file/schema.js";
import { sample } from "../../../util/errors.js";
import { lastingPaths } from "./lasting-paths.js";
import type { ServerPlan } from "./server-plan.js";
import type { ToolTable } from "./tool-table.js";

/** What the user should know before the run, though it is no mistake. */
export function noticesOf({ content }: SuiteFile, plan: ServerPlan, table: ToolTable): string[] {
  const notices = lastingPaths(plan);
  const renamed = table.renamed.map(({ definition }) => definition.name);
  if (renamed.length > 0)
    notices.push(`Tools of the same name on several servers have a prefix: ${sample(renamed, 8)}.`);
  const resets = Object.entries(content.mcpServers).flatMap(([server, { reset = [] }]) =>
    reset.flatMap(({ call }) => table.findOn(server, call) ?? []),
  );
  const exposed = new Set(resets.filter(({ isHidden }) => !isHidden).map(({ definition }) => definition.name));
  if (exposed.size > 0)
    notices.push(
      `The agent can call ${sample([...exposed])}, which \`reset\` uses. \`hidden\` would prevent it.`,
    );
  const writes = content.setup?.length || content.tasks.some(({ setup }) => setup?.length);
  if (writes && !content.tasks.some(({ expect }) => expect.state))
    notices.push("No task has a `state` check, so state that outlives a task would go unnoticed.");
  const passive = content.tasks.filter(asksForNothing).map(({ id }) => id);
  if (passive.length > 0)
    notices.push(
      `These tasks check only what the agent must not do, so it need not do the work: ${sample(passive)}.`,
    );
  return notices;
}

function asksForNothing({ expect: { answer, calls, rubric, state = [] } }: SuiteTask): boolean {
  return answer === undefined && !calls && !rubric && state.every(({ unchanged }) => unchanged);
}
