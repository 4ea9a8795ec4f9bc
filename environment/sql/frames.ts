// Messages on a byte stream: each is a length, a byte that names its form, and a body.
import { readSync } from "node:fs";

const HEADER_BYTES = 5;
const CHUNK_BYTES = 1 << 16;

export interface Frame {
  form: number;
  body: Buffer;
}

/** The parts to write. Text shares one write with its header; bytes, which can be a whole table, are not copied. */
export function toFrame(form: number, body: string | Buffer): Buffer[] {
  const length = Buffer.byteLength(body);
  const isText = typeof body === "string";
  const bytes = Buffer.allocUnsafe(HEADER_BYTES + (isText ? length : 0));
  bytes.writeUInt32LE(length, 0);
  bytes[HEADER_BYTES - 1] = form;
  if (typeof body !== "string") return [bytes, body];
  bytes.write(body, HEADER_BYTES);
  return [bytes];
}

/** Gathers frames from chunks cut anywhere. It copies what it keeps, so a chunk may be reused. */
export class FrameReader {
  private readonly header = Buffer.alloc(HEADER_BYTES);
  private body?: Buffer;
  private filled = 0;

  /** The frames that this chunk completes. */
  push(chunk: Buffer): Frame[] {
    const frames: Frame[] = [];
    for (let at = 0; ; ) {
      const target = this.body ?? this.header;
      const copied = chunk.copy(target, this.filled, at);
      at += copied;
      this.filled += copied;
      if (this.filled < target.length) return frames;
      if (this.body) frames.push({ form: this.header[HEADER_BYTES - 1] as number, body: this.body });
      this.body = this.body ? undefined : Buffer.allocUnsafe(this.header.readUInt32LE(0));
      this.filled = 0;
    }
  }
}

/** Blocks until each frame has arrived, and ends with the stream. */
export function* readFrames(descriptor: number): Generator<Frame> {
  const reader = new FrameReader();
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk))
    yield* reader.push(chunk.subarray(0, size));
}
