// Turns an MCP result of any shape into text, for models, judges and journals that read only text.
import { isDeepStrictEqual } from "node:util";
import type { CallToolResult } from "@modelcontextprotocol/client";
import type { ContentBlock, ToolResult } from "../../formats/tools.js";
import { isRecord, sha256 } from "../../util/json.js";

/** `failureText` is for a server that sends its failures as ordinary text. */
export function fromMcpResult(
  { content = [], structuredContent, isError }: CallToolResult,
  failureText?: RegExp,
): ToolResult {
  const text = partsOf({ content, structuredContent }).join("\n");
  const isOneText = content.length === 1 && content[0]?.type === "text" && structuredContent === undefined;
  return {
    text,
    isError: isError === true || failureText?.test(text) === true,
    ...(!isOneText && { content }),
    ...(structuredContent !== undefined && { structuredContent }),
  };
}

/** A text for each block, and then the structured content, unless the blocks already say the same. */
export function partsOf({ text, content, structuredContent }: Partial<ToolResult>): string[] {
  const texts = content?.map(blockText) ?? [text ?? ""];
  if (structuredContent === undefined || repeats(structuredContent, texts)) return texts;
  return [...texts, JSON.stringify(structuredContent)];
}

/** All that VAKRA's evaluator reads of a result. */
export function firstBlockText({ text, content }: ToolResult): string {
  if (!content) return text;
  return content[0] ? blockText(content[0]) : "";
}

function blockText(block: ContentBlock): string {
  const source = block.type === "resource" && isRecord(block.resource) ? block.resource : block;
  if (typeof source.text === "string") return source.text;
  const encoded = source.data ?? source.blob;
  const bytes = typeof encoded === "string" ? Buffer.from(encoded, "base64") : undefined;
  // The hash lets a replay tell one picture from another.
  const size = bytes && `${bytes.length} bytes, SHA-256 ${sha256(bytes).slice(0, 16)}`;
  const facts = [source.name, source.uri, source.description, source.mimeType, size];
  return `[${block.type}: ${facts.filter(Boolean).join(", ")}]`;
}

/** Servers send a value twice, for old clients. Python's SDK wraps it as `result`, and gives each item of a list a block. */
function repeats(structured: unknown, texts: string[]): boolean {
  if (texts.length === 0) return false;
  const isWrapped = isRecord(structured) && isDeepStrictEqual(Object.keys(structured), ["result"]);
  const value = isWrapped ? structured.result : structured;
  if (texts.some((text) => says(text, structured) || says(text, value))) return true;
  return (
    Array.isArray(value) && value.length === texts.length && texts.every((text, at) => says(text, value[at]))
  );
}

function says(text: string, value: unknown): boolean {
  try {
    // Plain parsing, since large integers are already rounded in the structured copy.
    return text === value || isDeepStrictEqual(JSON.parse(text), value);
  } catch {
    return false;
  }
}
