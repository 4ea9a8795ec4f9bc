import {
  type Client,
  ProtocolError,
  ProtocolErrorCode,
  SdkError,
  SdkErrorCode,
} from "@modelcontextprotocol/client";
import { type ToolArguments, type ToolDefinition, type ToolResult, toolError } from "../../formats/tools.js";
import { unlessAborted } from "../../util/abort.js";
import { HarnessFault, messageOf } from "../../util/errors.js";
import { handleUri } from "../tool-set.js";
import { type ClientTransport, type Route, shakeHands } from "./handshake.js";
import { fromMcpResult } from "./results.js";

const MAX_TOOL_PAGES = 1000;
const GOODBYE_MS = 2000;

const isLate = (error: unknown): boolean =>
  error instanceof SdkError && error.code === SdkErrorCode.RequestTimeout;
const hasCode = (error: unknown, code: ProtocolErrorCode): error is ProtocolError =>
  error instanceof ProtocolError && error.code === code;

/** What tells a failed call from a failed server. By default only `isError` and JSON-RPC errors fail a call. */
export interface FailureRules {
  /** A result whose text matches is a failed call too. */
  failureText?: RegExp;
  /** True where the server keeps every JSON-RPC error but "invalid params" for faults of its own. */
  reportsOwnFaults?: boolean;
}

/** An MCP client: the only way in which the runner and the evaluator reach tools. */
export class ToolConnection {
  /** True once the server has gone away or failed, after which the connection is not used again. */
  broken = false;
  private listed?: Promise<ToolDefinition[]>;

  private constructor(
    private readonly client: Client,
    private readonly transport: ClientTransport,
    private readonly timeoutMs: number,
    private readonly callTimeoutMs: number,
    private readonly rules: FailureRules,
  ) {}

  /** `timeoutMs` is how long the server may stay silent on a request before it counts as hung. A call may have less. */
  static async open(
    routes: [Route, ...Route[]],
    timeoutMs: number,
    callTimeoutMs: number = timeoutMs,
    rules: FailureRules = {},
  ): Promise<ToolConnection> {
    let connection: ToolConnection | undefined;
    const link = await shakeHands(routes, timeoutMs, () => connection?.forgetToolList());
    const opened = new ToolConnection(link.client, link.transport, timeoutMs, callTimeoutMs, rules);
    if ("error" in link) {
      const late = new Error(`it did not start within ${timeoutMs / 1000} s`);
      throw opened.fault(isLate(link.error) ? late : link.error);
    }
    link.client.onclose = () => {
      opened.broken = true;
    };
    connection = opened;
    return opened;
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
    signal?.throwIfAborted();
    try {
      const options = { signal, timeout: this.callTimeoutMs };
      const result = await this.client.callTool({ name, arguments: args }, options);
      return fromMcpResult(result, this.rules.failureText);
    } catch (error) {
      signal?.throwIfAborted();
      if (this.isFailedCall(error)) return toolError(`MCP error ${error.code}: ${error.message}`);
      const late = `it did not answer ${name.slice(0, 100)} within the call's time limit. Check it, or raise --tool-timeout`;
      throw this.fault(isLate(error) ? new Error(late) : error);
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
      if (hasCode(error, ProtocolErrorCode.InvalidParams)) return undefined;
      throw this.fault(error);
    }
  }

  async close(): Promise<void> {
    // An HTTP session would otherwise stay on the server until it expires.
    const goodbye = this.broken ? undefined : this.transport.terminateSession?.().catch(() => undefined);
    if (goodbye) await unlessAborted(goodbye, AbortSignal.timeout(GOODBYE_MS));
    await this.client.close();
  }

  private isFailedCall(error: unknown): error is ProtocolError {
    if (this.rules.reportsOwnFaults) return hasCode(error, ProtocolErrorCode.InvalidParams);
    return error instanceof ProtocolError;
  }

  private async fetchToolList(): Promise<ToolDefinition[]> {
    const tools: ToolDefinition[] = [];
    let cursor: string | undefined;
    for (let pages = 0; pages < MAX_TOOL_PAGES; pages++) {
      // The SDK's listTools would also keep a copy, and refuse results that stray from a tool's output schema.
      const request = { method: "tools/list", ...(cursor && { params: { cursor } }) } as const;
      const page = await this.client.request(request, { timeout: this.timeoutMs });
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
    if (!hasCode(error, ProtocolErrorCode.InternalError)) this.broken = true;
    const reason = messageOf(error).replace(/^MCP error -?\d+: /, "");
    const said = this.broken ? this.transport.diagnostics?.trim() : undefined;
    return new HarnessFault(`The tool server failed: ${reason}${said ? `. It said: ${said}` : ""}`);
  }
}
