// Which suites a run is of.

import type { MountedSuite } from "../benchmark/mounted-suite.js";
import { runFolders } from "../evaluator/locate.js";
import type { JudgeOptions } from "../evaluator/model-judge.js";
import { Journal, type RunHeader } from "../formats/journal.js";
import type { SuiteKey } from "../formats/suite-key.js";
import { ALL_CAPABILITIES, type Capability, parseCapability } from "../formats/vakra/capabilities.js";
import type { VakraScoringOptions } from "../suites/vakra/scoring/vakra-scorer.js";
import { VakraSuite } from "../suites/vakra/vakra-suite.js";
import { InputError } from "../util/errors.js";
import { type DataOptions, openDatasetOfRun } from "./open-dataset.js";
import { openSuite, openSuiteOfRun, ownSuiteIn, type SuiteOptions, VAKRA } from "./open-suite.js";
import { refuseVakraOptions, scoringChoices, toolChoices } from "./vakra-options.js";

export interface TargetOptions extends SuiteOptions, DataOptions, VakraScoringOptions {
  /** One or more of VAKRA's. This and `suite` may both be left out when resuming the run in `output`. */
  capability?: Capability | Capability[];
  domains?: string[];
  judge?: JudgeOptions;
  /** An earlier run to repeat with its recorded model replies, so that no key is needed. */
  replay?: string;
  /** The default is `output/<suite>_<time>`, such as `output/capability_2_<time>`. */
  output?: string;
  /** Goes on with the run in `output`, or else with the latest one under `output/`. */
  resume?: boolean;
}

/** A suite to run. Its key names the run's folder, whose journal can then say where the suite's data is. */
export interface Target {
  key: SuiteKey;
  /** `earlier` heads the run that is resumed or replayed. */
  open(earlier: RunHeader | undefined): Promise<{ suite: MountedSuite; notices: string[] }>;
}

/** @throws InputError when neither the options nor a run that they name choose a suite. */
export async function targetsOf(options: TargetOptions): Promise<Target[]> {
  const own = ownSuiteIn(options);
  if (own !== undefined) return [ownTarget(await openSuite(own), options)];
  let capabilities = [...new Set([options.capability ?? []].flat().map(parseCapability))];
  if (capabilities.length === 0) {
    const headers = recordedHeaders(options);
    const ofSuite = headers.find(({ settings }) => settings.suite !== undefined);
    if (ofSuite && options.suite === undefined)
      return [ownTarget(await openSuiteOfRun(ofSuite, {}, "running"), options)];
    capabilities = headers.flatMap(({ settings }) => settings.capability ?? []);
  }
  if (capabilities.length === 0 && options.suite === VAKRA) capabilities = [...ALL_CAPABILITIES];
  if (capabilities.length === 0)
    throw new InputError(
      "No capability was chosen.",
      "Add --capability, for example --capability 2, or name a suite with --suite.",
    );
  return capabilities.map((capability) => vakraTarget(capability, capabilities, options));
}

function recordedHeaders({ replay, resume, output }: TargetOptions): RunHeader[] {
  const source = replay ?? (resume ? output : undefined);
  return source ? runFolders(source).flatMap((folder) => Journal.open(folder)?.header ?? []) : [];
}

function ownTarget(suite: MountedSuite, options: TargetOptions): Target {
  refuseVakraOptions(options, suite.id);
  return { key: suite.key, open: async () => ({ suite, notices: [] }) };
}

function vakraTarget(capability: Capability, capabilities: Capability[], options: TargetOptions): Target {
  const open: Target["open"] = async (earlier) => {
    // One split for all capabilities, since their scores are averaged.
    const dataset = await openDatasetOfRun(earlier, options, { capabilities, domains: options.domains });
    const tools = { ...toolChoices(options), retriever: options.retriever ?? earlier?.settings.retriever };
    const suite = new VakraSuite(dataset, capability, { tools, scoring: scoringChoices(options) });
    const fellBack = !earlier && !options.split && dataset.split === "train";
    const notice = `Running on the train split, since ${dataset.manifest.name} has no such tasks in its test split.`;
    return { suite, notices: fellBack ? [notice] : [] };
  };
  return { key: { capability }, open };
}
