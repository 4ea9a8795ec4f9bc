import { isRecord, tryParseJson } from "../../../util/json.js";

/** Why a server failed, for its author. The SDK reports a malformed tool list as a page of JSON. */
export function plainReason(message: string): string {
  const reason = message.replace(/^The tool server failed: /, "");
  const issues = tryParseJson(/^Invalid result for tools\/list: (\[.*\n\])/s.exec(reason)?.[1] ?? "");
  const [issue] = Array.isArray(issues) ? issues : [];
  if (!isRecord(issue) || !Array.isArray(issue.path) || typeof issue.path[1] !== "number") return reason;
  const [, position, ...keys] = issue.path;
  return `tool ${position + 1} of its list breaks MCP's rules at ${keys.join(".")} (${issue.message}). Correct the server.`;
}
