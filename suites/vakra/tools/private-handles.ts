import type { ToolConnection } from "../../../environment/mcp/connection.js";
import { GET_DATA } from "../../../environment/tool-set.js";
import { HarnessFault } from "../../../util/errors.js";
import { isRecord, tryParseJson } from "../../../util/json.js";

/**
 * Handles are numbered in the order of a client's calls. So two new clients must get the same first one, and a
 * client's second must differ from its first. VAKRA's HTTP bridge, for one, keeps no state for a client.
 * @throws HarnessFault for a server on which tasks would meet each other's tables, or lose their own.
 */
export async function requirePrivateHandles(connect: () => Promise<ToolConnection>): Promise<void> {
  const opened: ToolConnection[] = [];
  try {
    opened.push(await connect());
    opened.push(await connect());
    const [one, other] = opened as [ToolConnection, ToolConnection];
    const first = await nextHandle(one);
    const othersFirst = await nextHandle(other);
    const second = await nextHandle(one);
    if (first === undefined || (first === othersFirst && first !== second)) return;
    const flaw = first === othersFirst ? "forgets them between calls" : "shares them between clients";
    throw new HarnessFault(
      `Capability 1 needs handles that each client keeps to itself, and this server ${flaw}. Reach it by stdio, or use toolgauge serve.`,
      { fatal: true },
    );
  } finally {
    await Promise.all(opened.map((connection) => connection.close()));
  }
}

async function nextHandle(connection: ToolConnection): Promise<unknown> {
  const peek = tryParseJson((await connection.call(GET_DATA)).text);
  return isRecord(peek) ? peek.handle : undefined;
}
