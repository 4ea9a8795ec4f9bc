// What a run rests on, as hashes, so that a change can be found and named.

export const ABSENT = "absent";
export const GOLD = "gold";
export const ALLOW_CHANGES = "--allow-changed-data";

/** Short hashes, by `kind/name`. The kind is a word for people, such as tasks, tools, database or gold. */
export type FileHashes = Record<string, string>;

export interface DatasetState {
  /** Of all that an agent can meet: tasks, tools and data, but not gold. */
  sha256: string;
  files: FileHashes;
}

/** The files that both know and that differ, in words. Gold that came only later is no change. */
export function changedFiles(before: FileHashes, after: FileHashes, { withGold = true } = {}): string[] {
  return Object.entries(before).flatMap(([label, hash]) => {
    const [kind, name] = label.split("/");
    const now = after[label] ?? hash;
    if (now === hash || (kind === GOLD && (!withGold || hash === ABSENT))) return [];
    return `the ${kind} of ${name}${now === ABSENT ? " (missing or unreadable)" : ""}`;
  });
}
