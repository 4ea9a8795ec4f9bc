import type { SuiteFile } from "../../../formats/suite-file/read-suite-file.js";
import { sample } from "../../../util/errors.js";
import type { ToolTable } from "./tool-table.js";

/** What the user should know before the run, though it is no mistake. */
export function noticesOf({ content }: SuiteFile, table: ToolTable): string[] {
  const notices: string[] = [];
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
  return notices;
}
