import type { ToolConnection } from "../../environment/mcp/connection.js";
import { GET_DATA } from "../../environment/tool-set.js";
import { count } from "../../formats/figures.js";
import type { ToolArguments, ToolResult } from "../../formats/tools.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import { isPeek } from "../../suites/vakra/scoring/observation.js";
import type { Connector } from "../../suites/vakra/tools/connector.js";
import { InputError } from "../../util/errors.js";
import { isRecord, tryParseJson } from "../../util/json.js";
import type { Step } from "../api.js";
import { KeptResult } from "./kept-result.js";
import { columnTable } from "./result-table.js";

export const MOST_STEPS = 200;
const ROWS_OF_A_HANDLE = 1000;

/** One person's MCP connection to a domain, and the calls made on it. Capability 1's handles live as long. */
export class Bench {
  readonly steps: Step[] = [];
  private isReady = false;

  constructor(
    private readonly connector: Connector,
    readonly connection: ToolConnection,
    readonly capability: Capability,
    readonly domain: string,
  ) {}

  async call(name: string, args: ToolArguments): Promise<ToolResult> {
    if (!this.isReady) await this.connector.checkReady(this.capability, this.domain);
    this.isReady = true;
    const result = await this.connection.call(name, args);
    // VAKRA's server sends no notice when its tools change.
    if (name === GET_DATA) this.connection.forgetToolList();
    return result;
  }

  /** Makes a call, and adds it to the steps. */
  async step(name: string, args: ToolArguments): Promise<{ step: Step; result: KeptResult }> {
    if (this.steps.length >= MOST_STEPS)
      throw new InputError(`A session holds at most ${MOST_STEPS} calls.`, "Start over.");
    const started = performance.now();
    const { text, isError } = await this.call(name, args);
    const duration_ms = performance.now() - started;
    const step: Step = { name, arguments: args, isError, duration_ms, characters: text.length };
    this.steps.push(step);
    const peek = text.startsWith('{"handle"') ? tryParseJson(text) : undefined;
    if (!isPeek(peek)) return { step, result: new KeptResult(name, text) };
    step.handle = peek.handle;
    step.columns = peek.key_details.map((column) => column.name);
    const columns = tryParseJson((await this.connection.readHandle(peek.handle, ROWS_OF_A_HANDLE)) ?? "");
    const rows = peek.num_records;
    const part =
      rows > ROWS_OF_A_HANDLE ? `These are the first ${count(ROWS_OF_A_HANDLE)} of ${count(rows)} rows. ` : "";
    const note = `${part}An agent is shown only the text, with three values of each column.`;
    return {
      step,
      result: new KeptResult(name, text, isRecord(columns) ? { ...columnTable(columns), note } : undefined),
    };
  }
}
