// Replies in journals of the first release were recorded unread. A replay reads them as that release did.

import type { AssistantMessage, RequestedCall } from "../../models/chat.js";
import { isRecord, tryParseJson } from "../../util/json.js";
import type { ToolMenu } from "./tool-menu.js";

export function readAsReleased(
  { content, calls = [] }: AssistantMessage,
  menu: ToolMenu,
): { answer: string; written?: RequestedCall } {
  const answer = (content.split("</think>").at(-1) ?? "").trim();
  const value = tryParseJson(answer.replace(/^(```\w*|<tool_call>)|(```|<\/tool_call>)$/g, ""));
  if (calls.length > 0 || !isRecord(value) || typeof value.name !== "string" || !menu.has(value.name))
    return { answer };
  return { answer, written: { id: "", name: value.name, arguments: value.arguments ?? value.parameters } };
}
