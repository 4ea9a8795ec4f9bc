// The calls that the harness makes itself. One that cannot be made is a fault, and never a score.
import { partsOf } from "../../../environment/mcp/results.js";
import type { Step } from "../../../formats/suite-file/schema.js";
import { excerpt, type ToolResult } from "../../../formats/tools.js";
import { HarnessFault } from "../../../util/errors.js";
import type { Reading } from "../end-state.js";
import { withShownScratch } from "../scratch-path.js";
import type { MountedServers } from "./mounted-servers.js";
import type { ServerPlan } from "./server-plan.js";

/** A state result is journalled whole, since a part could not show that something is absent. */
export const MAX_STATE_CHARACTERS = 2_000_000;
const MAX_QUOTED_CHARACTERS = 500;

/** How MCP's SDKs refuse arguments that break a tool's schema. That says nothing about the state. */
const BAD_ARGUMENTS =
  /^(MCP error -\d+: )*(Input validation error|Invalid arguments for tool)|validation errors? for \w+Arguments/;

export async function reset(servers: MountedServers, plan: ServerPlan): Promise<void> {
  for (const { name, reset: steps } of plan.servers)
    for (const step of withShownScratch(steps)) requireSuccess("reset", step, await make(servers, step, name));
}

export async function setUp(servers: MountedServers, steps: Step[]): Promise<void> {
  for (const step of steps) requireSuccess("set-up", step, await make(servers, step));
}

/** An error is a reading too: the file that the agent should have made may not be there. */
export async function readState(servers: MountedServers, steps: Step[]): Promise<Reading[]> {
  const readings: Reading[] = [];
  for (const step of steps) {
    const result = await make(servers, step);
    if (BAD_ARGUMENTS.test(result.text)) requireSuccess("state", step, result);
    if (result.text.length > MAX_STATE_CHARACTERS)
      throw new HarnessFault(
        `The result of the state call ${step.call} is over the limit of ${MAX_STATE_CHARACTERS} characters. Read less.`,
      );
    const { text, content, structuredContent, isError } = result;
    readings.push({
      texts: partsOf({ text, content }),
      ...(structuredContent !== undefined && { structured: structuredContent }),
      is_error: isError,
    });
  }
  return readings;
}

async function make(servers: MountedServers, step: Step, server?: string): Promise<ToolResult> {
  const table = await servers.tools();
  const tool = server === undefined ? table.find(step.call) : table.findOn(server, step.call);
  if (!tool) throw new HarnessFault(`The suite file calls ${step.call}, and no server has that tool now.`);
  return servers.call(tool, step.arguments);
}

function requireSuccess(kind: string, { call }: Step, { isError, text }: ToolResult): void {
  if (isError)
    throw new HarnessFault(`The ${kind} call ${call} failed: ${excerpt(text, MAX_QUOTED_CHARACTERS)}`);
}
