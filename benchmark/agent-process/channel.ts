import { type PlainError, toError } from "../../agents/agent-errors.js";
import { isRecord } from "../../util/json.js";
import { LineSplitter } from "../../util/lines.js";

type Methods = Record<string, (parameters: never) => unknown>;

export type Handlers<Own extends Methods> = {
  [Name in keyof Own]: (
    parameters: Parameters<Own[Name]>[0],
  ) => ReturnType<Own[Name]> | Promise<ReturnType<Own[Name]>>;
};

interface Line {
  id?: number;
  method?: string;
  parameters?: unknown;
  result?: unknown;
  error?: PlainError;
}

/** Above a tool's longest result. */
const MAX_LINE_BYTES = 400 * 2 ** 20;

/** Requests in both directions, as JSON lines. Node's own channel is left to the agent, whose libraries may write to it. */
export class Channel<Own extends Methods, Other extends Methods> {
  private readonly lines = new LineSplitter();
  private readonly waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  private lastId = 0;
  private closedBy?: Error;

  constructor(
    private readonly write: (line: string) => void,
    private readonly handlers: Handlers<Own>,
    private readonly toPlain: (error: unknown) => PlainError,
  ) {}

  ask<Name extends keyof Other & string>(
    method: Name,
    parameters: Parameters<Other[Name]>[0],
  ): Promise<ReturnType<Other[Name]>> {
    return new Promise((resolve, reject) => {
      if (this.closedBy) throw this.closedBy;
      const id = ++this.lastId;
      this.waiting.set(id, { resolve, reject });
      this.send({ id, method, parameters });
    });
  }

  tell<Name extends keyof Other & string>(method: Name, parameters: Parameters<Other[Name]>[0]): void {
    this.send({ method, parameters });
  }

  /** @throws Error when the other side writes anything but messages. */
  receive(chunk: Buffer): void {
    for (const bytes of this.lines.push(chunk)) {
      const line: unknown = JSON.parse(bytes.toString("utf8"));
      if (!isRecord(line)) throw new Error("not a message");
      if (line.method === undefined) this.settle(line);
      else void this.answer(line);
    }
    if (this.lines.pendingBytes > MAX_LINE_BYTES) throw new Error("a message without end");
  }

  /** Fails every request that has no reply yet, and all later ones. */
  close(reason: Error): void {
    this.closedBy ??= reason;
    for (const { reject } of this.waiting.values()) reject(reason);
    this.waiting.clear();
  }

  private settle({ id = 0, result, error }: Line): void {
    const waiter = this.waiting.get(id);
    this.waiting.delete(id);
    if (error) waiter?.reject(toError(error));
    else waiter?.resolve(result);
  }

  private async answer({ id, method = "", parameters }: Line): Promise<void> {
    try {
      const result = await this.handlers[method]?.(parameters as never);
      if (id !== undefined) this.send({ id, result });
    } catch (error) {
      if (id !== undefined) this.send({ id, error: this.toPlain(error) });
    }
  }

  private send(line: Line): void {
    if (!this.closedBy) this.write(`${JSON.stringify(line)}\n`);
  }
}
