import { CAPABILITIES, type Capability } from "../../formats/vakra/capabilities.js";
import type { Split } from "../../formats/vakra/dataset.js";
import { InputError, suggest } from "../../util/errors.js";
import type { HubFile } from "./hub.js";
import type { Offer } from "./sources.js";

/** What to download. Anything left out means all of its kind. */
export interface Selection {
  capabilities?: Capability[];
  domains?: string[];
  split?: Split;
}

const TASK_FILE = /^(test|train)\/(capability_\d_\w+)\/(?:input|output)\/([^/]+)\.json$/;

/** The chosen task files, and the databases and documents that those tasks need. */
export function selectFiles(
  { files, testSplitMissing }: Offer,
  { capabilities, domains, split }: Selection,
): HubFile[] {
  const folders = capabilities?.map((capability) => CAPABILITIES[capability].folder);
  const offered = files.flatMap((file) => {
    const [, inSplit, folder = "", domain] = TASK_FILE.exec(file.localPath) ?? [];
    return domain && (split ?? inSplit) === inSplit && (folders?.includes(folder) ?? true)
      ? { file, folder, domain }
      : [];
  });
  const names = [...new Set(offered.map(({ domain }) => domain))].sort();
  if (offered.length === 0)
    throw new InputError(
      "The dataset has no such tasks.",
      testSplitMissing ?? "Check --repo, --capability and --split.",
    );
  const unknown = domains?.find((domain) => !names.includes(domain));
  if (unknown !== undefined) {
    const remedy = [suggest(unknown, names), testSplitMissing ?? []].flat().join(" ");
    throw new InputError(`The dataset has no such tasks for the domain "${unknown}".`, remedy);
  }
  const tasks = offered.filter(({ domain }) => domains?.includes(domain) ?? true);
  const chosen = new Set(tasks.map(({ file }) => file));
  const hasDocuments = tasks.some(({ folder }) => folder === CAPABILITIES[4].folder);
  // A domain's APIs include those of every domain whose name starts with its own.
  const needsDatabase = (name: string): boolean =>
    tasks.some(
      ({ folder, domain }) => name === domain || (folder !== CAPABILITIES[1].folder && name.startsWith(domain)),
    );
  return files.filter((file) => {
    const [top, name = ""] = file.localPath.split("/");
    if (top === "databases") return needsDatabase(name);
    return chosen.has(file) || (hasDocuments && (top === "indexed_documents" || top === "queries"));
  });
}
