// The notes server on stdio. It speaks JSON-RPC itself, since loading an SDK would triple the time of each start.
import { spawn } from "node:child_process";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { callNotes, NOTES_TOOLS, type Store, textResult } from "./notes-tools.js";

const { NOTES_FILE, NOTES_LOG, NOTES_START, NOTES_LIST } = process.env;
const file = process.argv[2] ?? NOTES_FILE;
const store: Store = { notes: [] };
const log = (line: string): unknown => NOTES_LOG && appendFileSync(NOTES_LOG, `${line}\n`);
const ownSettings = (): string =>
  JSON.stringify(Object.entries(process.env).filter(([name]) => /^(MY|OPENAI)_/.test(name)));

log("start");
if (NOTES_START === "wipe" && file) writeFileSync(file, "[]");
if (NOTES_START === "die") {
  console.error(`Bad settings: ${ownSettings()}`);
  process.exit(1);
}

/** Undefined leaves the call unanswered. */
function misbehave({ how, value }: Record<string, unknown>): object | undefined {
  if (how === "crash") process.exit(1);
  if (how === "throw") throw new Error(String(value));
  if (how === "say") return textResult(value);
  if (how === "clock") return textResult(Math.floor(Date.now() / 1000));
  if (how === "arguments") return textResult(process.argv.slice(2));
  if (how === "read") return textResult(readFileSync(String(value), "utf8"));
  if (how === "settings") return textResult(ownSettings(), value === "as an error");
  if (how !== "linger") return undefined;
  const child = spawn("sleep", ["600"], { stdio: "ignore" });
  child.unref();
  return textResult({ pids: [process.pid, child.pid], folder: Buffer.from(process.cwd()).toString("hex") });
}

function call(name: string, args: Record<string, unknown>): object | undefined {
  log(name);
  if (name === "misbehave") return misbehave(args);
  if (file && existsSync(file)) store.notes = JSON.parse(readFileSync(file, "utf8"));
  const result = callNotes(store, name, args);
  if (file && !/^(list|count)_/.test(name)) writeFileSync(file, JSON.stringify(store.notes));
  return result;
}

for await (const line of createInterface(process.stdin)) {
  const { id, method, params } = JSON.parse(line);
  const send = (reply: object): void => console.log(JSON.stringify({ jsonrpc: "2.0", id, ...reply }));
  if (method === "initialize") {
    const serverInfo = { name: "notes", version: "1" };
    send({ result: { protocolVersion: params.protocolVersion, capabilities: { tools: {} }, serverInfo } });
  }
  if (method === "tools/list") send({ result: { tools: NOTES_LIST ? JSON.parse(NOTES_LIST) : NOTES_TOOLS } });
  if (method !== "tools/call") continue;
  try {
    const result = call(params.name, params.arguments);
    if (result) send({ result });
  } catch (error) {
    send({ error: { code: -32603, message: (error as Error).message } });
  }
}
