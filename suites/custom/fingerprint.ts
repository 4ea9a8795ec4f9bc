// Hashes of a suite's content, which its path, comments, layout and encoding do not change.
import type { SuiteFile } from "../../formats/suite-file/read-suite-file.js";
import { isInputError } from "../../util/errors.js";
import { canonicalJson, sha256 } from "../../util/json.js";
import { stateCalls } from "./end-state.js";
import { placeArguments } from "./servers/arguments.js";
import { hashOfSeed, listSeed, listSeedFolder, type SeedEntry } from "./servers/seed.js";

/** Of what an agent meets and what is journalled. A server's code is not part of it. */
export function fingerprintOf(file: SuiteFile): string {
  const { mcpServers, hidden, instructions, seed, files, setup, tasks } = file.content;
  const hashes = new Map<string, string>();
  const hashOfFolder = (folder: string | undefined): string | undefined => {
    if (folder === undefined) return undefined;
    if (!hashes.has(folder))
      hashes.set(
        folder,
        hashOrNote(() => listSeedFolder(file, [], folder)),
      );
    return hashes.get(folder);
  };
  // A list, since the servers' order is that of the tools.
  const servers = Object.entries(mcpServers).map(([name, entry]) => {
    const { command, args = [], cwd } = entry;
    const copies = command && !cwd ? placeArguments(command, args, file.folder).copies : [];
    return { name, entry, copies: copies.map((copy) => hashOrNote(() => listSeed(file, [], copy))) };
  });
  const asked = tasks.map(({ expect, solution: _, ...task }) => ({
    ...task,
    seed: hashOfFolder(task.seed),
    state: stateCalls(expect.state),
  }));
  return sha256(
    canonicalJson({ servers, hidden, instructions, seed: hashOfFolder(seed), files, setup, asked }),
  );
}

export function goldFingerprintOf({ content }: SuiteFile): string {
  return sha256(canonicalJson(content.tasks.map(({ id, expect, solution }) => ({ id, expect, solution }))));
}

/** A run can be scored where its files are gone. Starting one there is refused later, with the line. */
function hashOrNote(list: () => SeedEntry[]): string {
  try {
    return hashOfSeed(list());
  } catch (error) {
    if (isInputError(error)) return "unreadable";
    throw error;
  }
}
