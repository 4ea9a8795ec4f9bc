import type { ToolConnection } from "../../../environment/mcp/connection.js";
import { GET_DATA } from "../../../environment/tool-set.js";
import { count } from "../../../formats/figures.js";
import { aboutSuite } from "../../../formats/suite-key.js";
import type { Capability } from "../../../formats/vakra/capabilities.js";
import type { Dataset } from "../../../formats/vakra/dataset.js";
import { isPeek } from "../../../suites/vakra/scoring/observation.js";
import type { Connector } from "../../../suites/vakra/tools/connector.js";
import { isRecord, tryParseJson } from "../../../util/json.js";
import type { NamedTable, SessionTools } from "../explored-suite.js";
import { columnTable } from "../result-table.js";

const ROWS_OF_A_HANDLE = 1000;

/** An MCP connection to a domain. The handles of its tables live as long as it does. */
export async function capabilityTools(
  dataset: Dataset,
  connector: Connector,
  capability: Capability,
  domain: string,
): Promise<Omit<SessionTools, "score">> {
  const connection = await connector.connect(capability, domain);
  let isReady = false;
  return {
    isBroken: () => connection.broken,
    list: () => connection.list(),
    statements: aboutSuite({ capability }).startsWithTable ? undefined : () => statementsOf(dataset, domain),
    async call(name, args) {
      if (!isReady) await connector.checkReady(capability, domain);
      isReady = true;
      const result = await connection.call(name, args);
      // VAKRA's server sends no notice when its tools change.
      if (name === GET_DATA) connection.forgetToolList();
      return result;
    },
    tableBehind: (text) => tableBehind(connection, text),
    close: () => connection.close(),
  };
}

function statementsOf(dataset: Dataset, domain: string): Map<string, string | undefined> {
  // Of two tools with one name, the first is the one that is called.
  const tools = dataset.listedTools(domain).toReversed();
  return new Map(
    tools.map(({ tool: { name, sql } }) => [
      name,
      typeof sql === "string" ? sql : JSON.stringify(sql, null, 2),
    ]),
  );
}

async function tableBehind(connection: ToolConnection, text: string): Promise<NamedTable | undefined> {
  const peek = text.startsWith('{"handle"') ? tryParseJson(text) : undefined;
  if (!isPeek(peek)) return undefined;
  const values = tryParseJson((await connection.readHandle(peek.handle, ROWS_OF_A_HANDLE)) ?? "");
  const rows = peek.num_records;
  const part =
    rows > ROWS_OF_A_HANDLE ? `These are the first ${count(ROWS_OF_A_HANDLE)} of ${count(rows)} rows. ` : "";
  const note = `${part}An agent is shown only the text, with three values of each column.`;
  return {
    handle: peek.handle,
    columns: peek.key_details.map((column) => column.name),
    content: isRecord(values) ? { ...columnTable(values), note } : undefined,
  };
}
