import { createWriteStream, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { downloadFile, type ListFileEntry } from "@huggingface/hub";
import { HarnessFault, isInputError } from "../../util/errors.js";
import { explained, type HubFile, isWhole } from "./hub.js";

const ATTEMPTS_WITHOUT_PROGRESS = 4;
const STALL_MS = 60_000;

/** Named by the content's hash, so that a part of an older version is never continued. */
export const partPath = (root: string, { lfs, oid }: ListFileEntry): string =>
  join(root, ".downloads", `${String(lfs?.oid ?? oid).replace(/\W/g, "")}.part`);

export const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

/** Fetches what is missing of one file. It appears under its name only once its hash is right. */
export async function fetchFile(
  root: string,
  file: HubFile,
  onBytes: (held: number) => void,
  signal?: AbortSignal,
): Promise<void> {
  const part = partPath(root, file);
  let furthest = 0;
  for (let failures = 0; ; ) {
    try {
      mkdirSync(dirname(part), { recursive: true });
      writeFileSync(part, "", { flag: "a" });
      if (sizeOf(part) < file.size) await appendRest(file, part, onBytes, signal);
      if (await isWhole(part, file)) break;
      rmSync(part);
      throw new HarnessFault("its hash is not the one that the repository lists");
    } catch (error) {
      signal?.throwIfAborted();
      const problem = explained(error, file.hub, file.path);
      failures = sizeOf(part) > furthest ? 0 : failures + 1;
      furthest = Math.max(furthest, sizeOf(part));
      if (isInputError(problem) || failures >= ATTEMPTS_WITHOUT_PROGRESS) throw problem;
      await sleep(failures * failures * 250, undefined, { signal });
    }
  }
  mkdirSync(dirname(join(root, file.localPath)), { recursive: true });
  renameSync(part, join(root, file.localPath));
}

async function appendRest(
  { hub, path, size }: HubFile,
  part: string,
  onBytes: (held: number) => void,
  outer?: AbortSignal,
): Promise<void> {
  const stalled = new AbortController();
  const watchdog = setTimeout(() => stalled.abort(new Error("the connection stalled")), STALL_MS);
  const signal = AbortSignal.any([stalled.signal, ...(outer ? [outer] : [])]);
  try {
    // Plain ranges, because they can start at any byte.
    const blob = await downloadFile({
      ...hub,
      path,
      xet: false,
      fetch: (url, init) => hub.fetch(url, { ...init, signal }),
    });
    if (!blob) throw new Error("the repository no longer has it");
    let held = sizeOf(part);
    async function* counted(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      for await (const chunk of chunks) {
        watchdog.refresh();
        held += chunk.length;
        if (held > size) return yield chunk;
        onBytes(held);
        yield chunk;
      }
    }
    await pipeline(
      counted((held > 0 ? blob.slice(held) : blob).stream()),
      createWriteStream(part, { flags: "a" }),
    );
  } finally {
    clearTimeout(watchdog);
  }
}
