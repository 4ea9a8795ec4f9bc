import { closeSync, openSync, readSync } from "node:fs";

/** Splits a byte stream into lines, in time linear in their length. */
export class LineSplitter {
  private parts: Buffer[] = [];
  /** Bytes received since the last line break. */
  pendingBytes = 0;

  /** The lines that this chunk completes, without their line feeds. The chunk must not be reused. */
  push(chunk: Buffer): Buffer[] {
    const lines: Buffer[] = [];
    let start = 0;
    for (let end = chunk.indexOf(10); end >= 0; end = chunk.indexOf(10, start)) {
      const tail = chunk.subarray(start, end);
      lines.push(this.parts.length === 0 ? tail : Buffer.concat([...this.parts, tail]));
      this.parts = [];
      this.pendingBytes = 0;
      start = end + 1;
    }
    if (start < chunk.length) {
      this.parts.push(chunk.subarray(start));
      this.pendingBytes += chunk.length - start;
    }
    return lines;
  }

  rest(): Buffer {
    return Buffer.concat(this.parts);
  }
}

export interface FileLine {
  bytes: Buffer;
  offset: number;
  /** False for a last line with no line break, which a crash may have cut short. */
  terminated: boolean;
}

/** The lines of a file of any size, each with its position. */
export function* fileLines(path: string): Generator<FileLine> {
  const descriptor = openSync(path, "r");
  const splitter = new LineSplitter();
  let offset = 0;
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(1 << 16);
      const size = readSync(descriptor, chunk);
      if (size === 0) break;
      for (const bytes of splitter.push(chunk.subarray(0, size))) {
        yield { bytes, offset, terminated: true };
        offset += bytes.length + 1;
      }
    }
    if (splitter.pendingBytes > 0) yield { bytes: splitter.rest(), offset, terminated: false };
  } finally {
    closeSync(descriptor);
  }
}
