import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { ErrorCode, McpError, ToolListChangedNotificationSchema } from "@modelcontextprotocol/sdk/types.js";
import { unlessAborted } from "../../formats/abort.js";
import { HarnessFault, messageOf } from "../../formats/errors.js";
import { VERSION } from "../../formats/package-info.js";
import { type ToolArguments, type ToolDefinition, type ToolResult, toolError } from "../../formats/tools.js";
import { handleUri, sharedValidator } from "./server.js";

/** How VAKRA's servers word a failure. They send it as ordinary text. */
const ERROR_TEXT =
  /^(Error calling API: |Error: |Input validation error: |\{"error": "(?!requisition_not_found))/;
const MAX_TOOL_PAGES = 1000;
const GOODBYE_MS = 2000;

const isLate = (error: unknown): boolean =>
  error instanceof McpError && error.code === ErrorCode.RequestTimeout;

/** An MCP client: the only way in which the runner and the evaluator reach tools. */
export class ToolConnection {
  /** True once the server has gone away or failed, after which the connection is not used again. */
  broken = false;
  private listed?: Promise<ToolDefinition[]>;

  private constructor(
    private readonly client: Client,
    private readonly transport: Transport & { diagnostics?: string },
    private readonly timeoutMs: number,
    private readonly callTimeoutMs: number,
  ) {}

  /** `timeoutMs` is how long the server may stay silent on a request before it counts as hung. A call may have less. */
  static async open(
    transport: Transport,
    timeoutMs: number,
    callTimeoutMs: number = timeoutMs,
  ): Promise<ToolConnection> {
    const client = new Client(
      { name: "toolgauge", version: VERSION },
      { jsonSchemaValidator: sharedValidator },
    );
    const connection = new ToolConnection(client, transport, timeoutMs, callTimeoutMs);
    client.onclose = () => {
      connection.broken = true;
    };
    client.setNotificationHandler(ToolListChangedNotificationSchema, () => connection.forgetToolList());
    try {
      await client.connect(transport, { timeout: timeoutMs });
    } catch (error) {
      await connection.close();
      throw connection.fault(
        isLate(error) ? new Error(`it did not start within ${timeoutMs / 1000} s`) : error,
      );
    }
    return connection;
  }

  list(): Promise<ToolDefinition[]> {
    this.listed ??= this.fetchToolList().catch((error) => {
      this.forgetToolList();
      throw this.fault(error);
    });
    return this.listed;
  }

  forgetToolList(): void {
    this.listed = undefined;
  }

  async call(name: string, args: ToolArguments = {}, signal?: AbortSignal): Promise<ToolResult> {
    // The SDK never removes its abort listener, so each request gets a signal of its own.
    const request = signal && new AbortController();
    const abort = (): void => request?.abort(signal?.reason);
    signal?.throwIfAborted();
    signal?.addEventListener("abort", abort);
    try {
      const options = { signal: request?.signal, timeout: this.callTimeoutMs };
      const result = await this.client.callTool({ name, arguments: args }, undefined, options);
      const blocks = result.content as { type: string; text?: string }[];
      const text = blocks.find((block) => block.type === "text")?.text ?? "";
      return { text, isError: result.isError === true || ERROR_TEXT.test(text) };
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof McpError && error.code === ErrorCode.InvalidParams) return toolError(error.message);
      const late = `it did not answer ${name.slice(0, 100)} within the call's time limit. Check it, or raise --tool-timeout`;
      throw this.fault(isLate(error) ? new Error(late) : error);
    } finally {
      signal?.removeEventListener("abort", abort);
    }
  }

  /** The rows behind a capability 1 handle. Undefined from a server that cannot give them, such as VAKRA's. */
  async readHandle(handle: string, rows: number): Promise<string | undefined> {
    if (!this.client.getServerCapabilities()?.resources) return undefined;
    try {
      const uri = handleUri(encodeURIComponent(handle), rows);
      const [content] = (await this.client.readResource({ uri }, { timeout: this.timeoutMs })).contents;
      return content && "text" in content ? content.text : undefined;
    } catch (error) {
      if (error instanceof McpError && error.code === ErrorCode.InvalidParams) return undefined;
      throw this.fault(error);
    }
  }

  async close(): Promise<void> {
    // An HTTP session would otherwise stay on the server until it expires.
    const { transport } = this as unknown as { transport: { terminateSession?(): Promise<void> } };
    const goodbye = this.broken ? undefined : transport.terminateSession?.().catch(() => undefined);
    if (goodbye) await unlessAborted(goodbye, AbortSignal.timeout(GOODBYE_MS));
    await this.client.close();
  }

  private async fetchToolList(): Promise<ToolDefinition[]> {
    const tools: ToolDefinition[] = [];
    let cursor: string | undefined;
    for (let pages = 0; pages < MAX_TOOL_PAGES; pages++) {
      const page = await this.client.listTools(cursor ? { cursor } : undefined, { timeout: this.timeoutMs });
      for (const { name, description = "", inputSchema } of page.tools) {
        tools.push({ name, description, inputSchema: inputSchema as ToolDefinition["inputSchema"] });
      }
      cursor = page.nextCursor;
      if (!cursor) return tools;
    }
    throw new Error(`its tool list has more than ${MAX_TOOL_PAGES} pages`);
  }

  private fault(error: unknown): HarnessFault {
    // An internal error is about one call; the server that reported it is still there.
    if (!(error instanceof McpError && error.code === ErrorCode.InternalError)) this.broken = true;
    const reason = messageOf(error).replace(/^MCP error -?\d+: /, "");
    const said = this.broken ? this.transport.diagnostics?.trim() : undefined;
    return new HarnessFault(`The tool server failed: ${reason}${said ? `. It said: ${said}` : ""}`);
  }
}
