import type { Readable, Writable } from "node:stream";
import type { JSONRPCMessage, Transport } from "@modelcontextprotocol/server";
import { isRecord, parseJson } from "../../util/json.js";
import { LineSplitter } from "../../util/lines.js";

export const MAX_REQUEST_BYTES: number = 16 * 2 ** 20;
export const MAX_RESPONSE_BYTES: number = 400 * 2 ** 20;

/**
 * MCP's stdio framing over any two streams. The SDK's own transport copies its whole buffer for each
 * chunk, which takes seconds on a 23 MB result, and it rounds integers beyond 2^53.
 */
export class LineTransport implements Transport {
  onclose?: () => void;
  onerror?: (error: Error) => void;
  onmessage?: (message: JSONRPCMessage) => void;
  private closed = false;

  constructor(
    private readonly input: Readable,
    private readonly output: Writable,
    private readonly maxLineBytes: number,
  ) {}

  async start(): Promise<void> {
    const splitter = new LineSplitter();
    this.input.on("data", (chunk: Buffer) => {
      for (const line of splitter.push(chunk)) this.receive(line);
      if (splitter.pendingBytes <= this.maxLineBytes) return;
      this.onerror?.(new Error(`An MCP message is over the limit of ${this.maxLineBytes / 2 ** 20} MiB.`));
      void this.close();
    });
    this.input.on("end", () => this.inputEnded());
    for (const stream of [this.input, this.output]) stream.on("error", () => void this.close());
  }

  async send(message: JSONRPCMessage): Promise<void> {
    if (this.closed) throw new Error("The connection is closed.");
    this.output.write(`${JSON.stringify(message)}\n`);
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    this.input.destroy();
    this.onclose?.();
  }

  protected inputEnded(): void {
    void this.close();
  }

  private receive(line: Buffer): void {
    const text = line.toString("utf8").trim();
    if (text === "") return;
    try {
      // Only requests carry numbers that matter, and results can be too long to scan twice.
      const message = this.maxLineBytes <= MAX_REQUEST_BYTES ? parseJson(text) : JSON.parse(text);
      if (!isRecord(message)) throw new Error("not an object");
      this.onmessage?.(message as JSONRPCMessage);
    } catch {
      this.onerror?.(new Error(`Ignored a line that is not a JSON-RPC message: ${text.slice(0, 200)}`));
    }
  }
}

/** The server's side. It still answers what was asked before its input ended, as a shell pipe expects. */
export class ServerStdioTransport extends LineTransport {
  constructor(private readonly stopWork: () => void) {
    super(process.stdin, process.stdout, MAX_REQUEST_BYTES);
  }

  override async close(): Promise<void> {
    await super.close();
    this.stopWork();
  }

  protected override inputEnded(): void {
    // Nothing holds the process open once the calls in flight are answered.
  }
}
