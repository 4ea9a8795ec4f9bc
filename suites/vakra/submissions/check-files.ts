import { existsSync } from "node:fs";
import * as z from "zod";
import { asRead, Discrepancy, requireSame } from "../../../benchmark/verify/difference.js";
import type { Journal, TaskEntry } from "../../../formats/journal.js";
import {
  offeredToolsPath,
  submissionPath,
  submittedDomains,
  toSubmissionRecord,
} from "../../../formats/vakra/submission.js";
import { checked } from "../../../util/json-file.js";
import { RecordFile } from "../../../util/record-file.js";
import { toToolsRecord } from "./write-files.js";

const recordSchema = z.looseObject({ uuid: z.string() });

/**
 * Gives what could not be checked.
 * @throws Discrepancy unless the submission files and tool logs are exactly those that the journal gives.
 */
export function checkSubmissions(folder: string, journal: Journal, suiteDomains: string[]): string[] {
  const { domains } = journal.header.settings;
  const attempted = domains.filter((domain) => journal.uuids(domain).length > 0);
  const known = [...domains, ...suiteDomains];
  const others = submittedDomains(folder).filter((name) => !attempted.includes(name));
  const stranger = others.find((name) => known.includes(name));
  if (stranger)
    throw new Discrepancy(
      `${submissionPath(folder, stranger)} is a submission for tasks that the journal lacks.`,
    );
  for (const domain of attempted) {
    checkFile(submissionPath(folder, domain), journal, domain, toSubmissionRecord);
    checkFile(offeredToolsPath(folder, domain), journal, domain, (entry) => toToolsRecord(journal, entry));
  }
  return others.map((name) => `${submissionPath(folder, name)} is no file of this run.`);
}

function checkFile(path: string, journal: Journal, domain: string, derive: (entry: TaskEntry) => object): void {
  if (!existsSync(path)) throw new Discrepancy(`${path} is missing. Resume the run to write it again.`);
  const records = new RecordFile(path, (record, label) => checked(recordSchema, record, label));
  if (records.repeated[0]) throw new Discrepancy(`${path} has task ${records.repeated[0]} twice.`);
  const extra = [...records.keys()].find((uuid) => !journal.outcomeOf(domain, uuid));
  if (extra !== undefined) throw new Discrepancy(`${path} has a task ${extra}, which the journal lacks.`);
  for (const entry of journal.entries(domain)) {
    if (!records.has(entry.uuid)) throw new Discrepancy(`${path} lacks task ${entry.uuid} of the journal.`);
    const expected = asRead(derive(entry));
    const file = `The record of task ${entry.uuid} in ${path}`;
    requireSame(records.get(entry.uuid), expected, { file, source: "the journal" });
  }
}
