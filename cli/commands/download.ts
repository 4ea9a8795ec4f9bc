import { existsSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline/promises";
import { type Command, Option } from "commander";
import { byteSize, planDownload, runDownload } from "../../authoring/download/download.js";
import { hubFor } from "../../authoring/download/hub.js";
import { listOffer, type Offer, PUBLIC_REPOSITORY, TEST_REPOSITORY } from "../../authoring/download/sources.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import { dataFolder } from "../../library/open-dataset.js";
import { sample } from "../../util/errors.js";
import { interruptSignal } from "../interrupt.js";
import { collect, collectCapabilities, type DataFlags } from "../options.js";
import { print, printJson, printNotice } from "../output.js";
import { ProgressDisplay } from "../progress.js";

interface Flags extends DataFlags {
  capability?: Capability[];
  domain?: string[];
  repo: string;
  revision?: string;
  testRepo?: string;
  testRevision?: string;
  dryRun?: boolean;
  yes?: boolean;
  overwrite?: boolean;
  json?: boolean;
}

const ASK_ABOVE_BYTES = 1e9;

export function define(command: Command): void {
  command
    .option("--data <dir>", "the dataset to write into (default: TOOLGAUGE_DATA or ./data)")
    .option("--capability <n...>", "only these capabilities", collectCapabilities)
    .option("--domain <name...>", "only these domains", collect)
    .addOption(new Option("--split <name>", "only this split").choices(["test", "train"]))
    .option("--repo <name>", "the Hugging Face dataset", PUBLIC_REPOSITORY)
    .option("--revision <name>", "its branch, tag or commit (default: main)")
    .option("--test-repo <name>", `the gated dataset with the test split (default: ${TEST_REPOSITORY})`)
    .option("--test-revision <name>", "its branch, tag or commit (default: main)")
    .option("--dry-run", "show the size, and fetch nothing")
    .option("-y, --yes", "do not ask before a large download")
    .option("--overwrite", "replace files that differ from the repository's")
    .option("--json", "print the result as JSON")
    .action(download);
}

async function download(flags: Flags): Promise<void> {
  const offer = await offerFor(flags);
  const selection = { capabilities: flags.capability, domains: flags.domain, split: flags.split };
  const plan = await planDownload(offer, dataFolder(flags), selection, flags.overwrite);
  const { root, missing, changed, splits, selectedFiles, selectedBytes, bytesToFetch } = plan;
  const summary = `${selectedFiles} file(s), ${byteSize(selectedBytes)}; ${byteSize(bytesToFetch)} still to fetch into ${root}`;
  (flags.dryRun && !flags.json ? print : printNotice)(summary);
  if (changed.length > 0)
    printNotice(
      `Kept, though they differ from the repository's (--overwrite replaces them): ${sample(changed)}`,
    );
  const mustAsk = process.stdin.isTTY && !flags.yes && bytesToFetch > ASK_ABOVE_BYTES;
  const goesAhead = !flags.dryRun && (!mustAsk || (await confirmed()));
  const display = new ProgressDisplay("download", byteSize);
  const refusals = goesAhead
    ? await runDownload(plan, (done, total) => display.update(done, total), interruptSignal())
    : [];
  display.clear();
  if (refusals[0]) printNotice(`${refusals.length} file(s) were left out. ${refusals[0]}`);
  const testSplitMissing = splits.includes("test") ? undefined : offer.testSplitMissing;
  if (testSplitMissing) printNotice(testSplitMissing);
  if (refusals.length + changed.length > 0) process.exitCode = 1;
  const fetched = goesAhead ? missing.length - refusals.length : 0;
  if (flags.json)
    printJson({
      files: selectedFiles,
      bytes: selectedBytes,
      bytes_to_fetch: bytesToFetch,
      fetched,
      changed,
      refusals,
      splits,
      test_split_missing: testSplitMissing,
    });
  else if (goesAhead)
    print(`Fetched ${fetched} file(s), for the ${splits.join(" and ")} tasks.${importAdvice(root)}`);
}

/** Another --repo is taken to be whole, unless --test-repo names its other half. */
function offerFor({ repo, revision, testRepo, testRevision, split }: Flags): Promise<Offer> {
  const test = testRepo ?? (repo === PUBLIC_REPOSITORY ? TEST_REPOSITORY : undefined);
  return listOffer(hubFor(repo, revision), test && split !== "train" ? hubFor(test, testRevision) : undefined);
}

function importAdvice(root: string): string {
  if (existsSync(join(root, "catalogs"))) return "";
  return ` For the tools, run: toolgauge import vakra CHECKOUT --data ${root}`;
}

async function confirmed(): Promise<boolean> {
  const terminal = createInterface(process.stdin, process.stderr);
  const reply = await terminal.question("Go ahead? [y/N] ");
  terminal.close();
  return /^y/i.test(reply);
}
