import type { Journal, TaskEntry } from "../../../formats/journal.js";
import { offeredToolsPath, submissionPath, toSubmissionRecord } from "../../../formats/vakra/submission.js";
import { writeJsonArray } from "../../../util/write-file.js";

/** Derives `<domain>.json` and `<domain>_tools.json` from the journal, in the order of the tasks given. */
export function writeSubmissionFiles(folder: string, journal: Journal, domain: string, uuids: string[]): void {
  // VAKRA's validator rejects an empty file.
  if (journal.uuids(domain).length === 0) return;
  function* mapped<T>(convert: (entry: TaskEntry) => T): Generator<T> {
    for (const entry of journal.entries(domain, uuids)) yield convert(entry);
  }
  writeJsonArray(submissionPath(folder, domain), mapped(toSubmissionRecord));
  const toolRecords = mapped((entry) => toToolsRecord(journal, entry));
  writeJsonArray(offeredToolsPath(folder, domain), toolRecords, 0);
}

/** A record of `<domain>_tools.json`. */
export function toToolsRecord(journal: Journal, { uuid, domain, query, tools }: TaskEntry): object {
  const all_tools = journal.toolLists.get(tools?.list ?? "") ?? [];
  const shortlisted_tools = tools?.offered?.map((position) => all_tools[position]) ?? all_tools;
  return { uuid, domain, query, all_tools, shortlisted_tools };
}
