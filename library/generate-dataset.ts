import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { domainName, stemOf } from "../authoring/generate/domain-name.js";
import { generateDomain } from "../authoring/generate/generate-domain.js";
import type { ProfileSummary } from "../authoring/generate/profile/profile-summary.js";
import type { SkippedPair } from "../authoring/generate/questions/own-tasks.js";
import { readPairs } from "../authoring/generate/questions/read-pairs.js";
import { Reworder } from "../authoring/generate/reword.js";
import type { CsvConventions } from "../authoring/generate/source/csv-columns.js";
import { install, requireRoom, stagingDataset } from "../authoring/generate/staging.js";
import { taskId } from "../authoring/pipeline/task-files.js";
import { Dataset, holdsDataset, writeManifest } from "../formats/vakra/dataset.js";
import type { ModelOptions } from "../models/settings.js";
import { dependsOnClock } from "../suites/vakra/audit/task-flaws.js";
import { HarnessFault, InputError, requireWhole } from "../util/errors.js";
import { dataFolder } from "./open-dataset.js";
import { type VettedDomain, vet } from "./vet-domain.js";

export interface GenerateOptions extends CsvConventions {
  /** A SQLite file, a folder of CSV files, one CSV file, or "starter". */
  source: string;
  /** The dataset to write into. The default is TOOLGAUGE_DATA, then `./data`. */
  data?: string;
  /** The default is the source's name. */
  domain?: string;
  seed?: string | number;
  /** For each capability, not counting `questions`. With 0, only those are made. */
  tasks?: number;
  maxTools?: number;
  docs?: string;
  questions?: string;
  /** Each is `table.column`, or a whole table. */
  exclude?: string[];
  /** The model that rewords questions and descriptions. */
  model?: ModelOptions;
  /** The time limit of each of the user's views and queries. */
  toolTimeoutSeconds?: number;
  /** Replaces the domain, if the dataset has it. */
  force?: boolean;
  onStep?(step: string): void;
}

export interface Generation {
  data: string;
  seed: string;
  domains: VettedDomain[];
  profile?: ProfileSummary;
  /** The facts that only the documents give. */
  moved?: string[];
  questions?: { taken: number; otherDatabases: number; skipped: SkippedPair[] };
  reworded?: { model: string; kept: number; refused: number };
}

export const DEFAULT_TASKS = 100;
/** Under the 128 that OpenAI takes in one request, with room for a retriever. */
export const DEFAULT_TOOLS = 120;

/**
 * Makes a benchmark from a user's data, or a private split of the starter suite.
 * @throws InputError when the source cannot be read, or gives no task.
 * @example await generateDataset({ source: "shop.sqlite", data: "my-bench" });
 */
export async function generateDataset(options: GenerateOptions): Promise<Generation> {
  const folder = dataFolder(options);
  const scratch = mkdtempSync(join(tmpdir(), "toolgauge-generate-"));
  try {
    const staged = stagingDataset(join(scratch, "dataset"));
    const isStarter = options.source === "starter";
    if (holdsDataset(folder) && new Dataset(folder).manifest.starter !== isStarter)
      throw new InputError(
        `${folder} holds ${isStarter ? "another dataset" : "a starter suite"}, and the two cannot be mixed.`,
        "Choose another --data.",
      );
    const made = await (isStarter ? stageStarter : stageDomain)(staged, folder, options);
    const isNew = !holdsDataset(folder) && !existsSync(join(folder, "dataset.json"));
    install(
      staged,
      folder,
      made.domains.map(({ domain }) => domain),
    );
    if (isNew || isStarter)
      writeManifest(folder, {
        name: isStarter ? "private starter" : basename(resolve(folder)),
        starter: isStarter,
      });
    return { data: folder, ...made };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function stageStarter(
  staged: Dataset,
  folder: string,
  options: GenerateOptions,
): Promise<Omit<Generation, "data">> {
  const { buildStarter, STARTER_DOMAINS } = await import("../authoring/starter/build-starter.js");
  const { domain, tasks, maxTools, docs, questions, exclude, model, seed } = options;
  if ([domain, tasks, maxTools, docs, questions, exclude, model].some((option) => option !== undefined))
    throw new InputError(
      "The starter suite takes only --seed, --data and --force.",
      "For a folder of that name, write ./starter.",
    );
  if (seed === undefined)
    throw new InputError("A private starter suite needs a seed.", "Add --seed with a text that only you know.");
  requireRoom(staged, folder, STARTER_DOMAINS, options.force ?? false);
  options.onStep?.("Making tools and tasks");
  const domains: Generation["domains"] = [];
  for (const built of await buildStarter(staged.root, String(seed)))
    domains.push((await vet(staged, built, options)).summary);
  return { seed: String(seed), domains };
}

async function stageDomain(
  staged: Dataset,
  folder: string,
  options: GenerateOptions,
): Promise<Omit<Generation, "data">> {
  const {
    source,
    tasks = DEFAULT_TASKS,
    maxTools = DEFAULT_TOOLS,
    exclude = [],
    onStep = () => undefined,
  } = options;
  requireWhole("tasks", tasks, options.questions ? 0 : 1);
  requireWhole("maxTools", maxTools, 1);
  const domain = domainName(source, options.domain);
  requireRoom(staged, folder, [domain], options.force ?? false, [source, options.questions ?? ""]);
  const given = options.questions ? readPairs(options.questions, [domain, stemOf(source)]) : undefined;
  const documents = options.docs
    ? (await import("../authoring/generate/read-documents.js")).readDocuments(options.docs)
    : undefined;
  const reworder = options.model && (await createReworder(options.model));
  const seed = String(options.seed ?? 0);
  const { built, profile, own, moved } = await generateDomain(staged, {
    ...options,
    domain,
    seed,
    exclude,
    reworder,
    onStep,
    mostTasks: tasks,
    mostTools: maxTools,
    pairs: given?.pairs ?? [],
    passages: documents?.passages ?? [],
    timeLimitMs: 1000 * (options.toolTimeoutSeconds ?? 30),
    isUnsteady: dependsOnClock,
  });
  const { summary, flawed } = await vet(staged, built, options);
  const failed = [...own.pairs].flatMap(([draft, { label, question }]) => {
    const flaw = flawed.get(taskId(2, domain, draft));
    return flaw ? [{ label, question, reason: `the audit finds ${flaw.kind}: ${flaw.detail}` }] : [];
  });
  const skipped = [...own.skipped, ...failed];
  if (Object.keys(summary.tasks).length === 0) {
    throw new InputError(
      `No task could be made from ${source}.`,
      skipped[0]
        ? `${skipped[0].label} was skipped: ${skipped[0].reason}`
        : "It needs a table with names, categories or numbers in several rows; or add --questions.",
    );
  }
  return {
    seed,
    domains: [summary],
    profile: { ...profile, unused: [...profile.unused, ...(documents?.omitted ?? [])] },
    moved,
    questions: given && { taken: own.drafts.length - failed.length, otherDatabases: given.others, skipped },
    reworded: reworder && { model: reworder.writer.name, ...reworder.counts },
  };
}

const REWORDING_LIMIT_MS = 600_000;

async function createReworder(options: ModelOptions): Promise<Reworder> {
  const model = await (await import("../models/create-model.js")).createModel(options);
  return new Reworder({
    name: `${model.provider}/${model.model}`,
    write: async (instruction, text) => {
      const { message, facts } = await model.complete({
        messages: [
          { role: "system", content: instruction },
          { role: "user", content: text },
        ],
        signal: AbortSignal.timeout(REWORDING_LIMIT_MS),
      });
      if (facts.ending === "rejected") throw new HarnessFault(`${facts.detail}.`);
      // With no text, the wording that was there is kept.
      return facts.ending === "complete" ? message.content : "";
    },
  });
}
