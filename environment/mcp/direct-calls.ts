import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { ErrorCode, type JSONRPCMessage, type RequestId } from "@modelcontextprotocol/sdk/types.js";
import { messageOf } from "../../formats/errors.js";
import { isRecord } from "../../formats/json.js";
import type { ToolArguments } from "../../formats/tools.js";
import type { ToolSet } from "../tool-set.js";
import { callTool } from "./server.js";

interface PlainCall {
  id: RequestId;
  params: { name: string; arguments?: ToolArguments };
}

/** A well-formed `tools/call` that asks for nothing more, such as progress or a task. */
function isPlainCall(message: Record<string, unknown>): message is Record<string, unknown> & PlainCall {
  const { jsonrpc, method, id, params } = message;
  if (jsonrpc !== "2.0" || method !== "tools/call" || Object.keys(message).length !== 4) return false;
  if (!isRecord(params) || !(typeof id === "string" || Number.isSafeInteger(id))) return false;
  // The SDK drops an argument named __proto__, so such a call is left to it.
  const fields = isRecord(params.arguments) && !Object.hasOwn(params.arguments, "__proto__") ? 2 : 1;
  return typeof params.name === "string" && Object.keys(params).length === fields;
}

/**
 * Answers plain tool calls on a connected transport, and leaves every other message to the SDK, whose
 * repeated schema checks cost a quarter of the time that a call spends outside SQLite.
 */
export function answerCallsDirectly(transport: Transport, tools: ToolSet): void {
  const { onmessage: viaSdk, onclose: closeSdk } = transport;
  const running = new Map<unknown, AbortController>();
  // The SDK starts a handler a moment late. A call must not overtake it: handles depend on the order.
  let isSdkStarting = false;

  async function answer({ id, params }: PlainCall): Promise<void> {
    const call = new AbortController();
    running.set(id, call);
    const outcome = await callTool(tools, params, call.signal).then(
      (result) => ({ result }),
      (error) => ({ error: { code: ErrorCode.InternalError, message: messageOf(error) } }),
    );
    running.delete(id);
    if (!call.signal.aborted) await transport.send({ jsonrpc: "2.0", id, ...outcome });
  }

  transport.onmessage = (message: JSONRPCMessage, extra) => {
    if (!isSdkStarting && isPlainCall(message))
      return void answer(message).catch((error) => transport.onerror?.(error));
    if ("method" in message && message.method === "notifications/cancelled")
      running.get(message.params?.requestId)?.abort();
    isSdkStarting = true;
    setImmediate(() => {
      isSdkStarting = false;
    });
    viaSdk?.(message, extra);
  };
  transport.onclose = () => {
    for (const call of running.values()) call.abort();
    closeSdk?.();
  };
}
