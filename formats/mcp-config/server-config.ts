// How to reach one MCP server, whichever shape of file described it.
import * as z from "zod";
import { InputError } from "../../util/errors.js";
import { publicUrl, registerUrlSecrets } from "../../util/secrets.js";
import type { Capability } from "../vakra/capabilities.js";
import type { Split } from "../vakra/dataset.js";

export interface ToolsWanted {
  capability: Capability;
  domain: string;
  split: Split;
  retriever?: string;
}

export interface CommandServer {
  kind: "command";
  command: string;
  args: string[];
  env?: Record<string, string>;
  cwd?: string;
}

export interface ContainerServer {
  kind: "container";
  name: string;
  runtime?: string;
  command: string[];
  env?: Record<string, string>;
}

export interface RemoteServer {
  kind: "remote";
  transport: "http" | "sse" | "websocket";
  /** Where the server may be, likeliest first. */
  urls: [string, ...string[]];
  headers?: Record<string, string>;
}

export type ServerConfig = CommandServer | ContainerServer | RemoteServer;

export const ADDRESS: RegExp = /^(https?|wss?):\/\//;

/** YAML reads an unquoted argument such as 8000 as a number. */
export const word: z.ZodType<string> = z.union([z.string(), z.number(), z.boolean()]).transform(String);

export function withPlaceholders(text: string, { capability, domain, split }: ToolsWanted): string {
  return text
    .replaceAll("{capability}", String(capability))
    .replaceAll("{split}", split)
    .replaceAll("{domain}", () => domain);
}

export function checkedAddress(template: string, where: string, wanted: ToolsWanted): string {
  const url = withPlaceholders(template, { ...wanted, domain: encodeURIComponent(wanted.domain) });
  return requireAddress(url, where);
}

/** The keys in the address are hidden from here on. */
export function requireAddress(url: string, where: string): string {
  registerUrlSecrets(url);
  if (ADDRESS.test(url) && URL.canParse(url)) return url;
  throw new InputError(
    `${where} has the address "${publicUrl(url)}".`,
    "A server_url or url starts with http://, https://, ws:// or wss://, and a host.",
  );
}
