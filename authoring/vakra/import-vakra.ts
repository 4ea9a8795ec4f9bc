import { existsSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { domainNameSchema, readCatalog, writeCatalog } from "../../formats/catalog.js";
import { addChecksums, checksumsPath, readChecksums } from "../../formats/vakra/checksums.js";
import { addDescriptions } from "../../formats/vakra/collections.js";
import { Dataset } from "../../formats/vakra/dataset.js";
import { writeJudgePrompts } from "../../formats/vakra/judge-prompts.js";
import { writeUniverses } from "../../formats/vakra/universes.js";
import { InputError, suggest } from "../../util/errors.js";
import { checked, readJsonFile } from "../../util/json-file.js";
import { writeCandidateDatabase } from "./import-candidates.js";
import { readPrompts } from "./import-prompts.js";
import { RECRUITING_DOMAIN, RECRUITING_FOLDER, readRecruitingTools } from "./import-recruiting.js";
import { mountedDomains, readRouteModule } from "./import-routes.js";
import { readUniverseMapping, UNIVERSES_FILE } from "./import-universes.js";
import { type ImportProblem, Unsupported } from "./python-source.js";

export interface ImportReport {
  /** The domains with REST endpoints. */
  domains: string[];
  endpoints: number;
  imported: number;
  universes: number;
  retrieverSets: number;
  retrieverDescriptions: number;
  recruitingTools: number;
  judgePrompts: number;
  checksums: number;
  problems: ImportProblem[];
}

const ORIGIN = "vakra";
const DESCRIPTIONS_FILE = join("environment", "retrievers", "domain_description_dict.json");

/** Reads a VAKRA checkout as data and writes its tools into a dataset. Doing it again gives the same files. */
export async function importVakra(checkout: string, folder: string, chosen?: string[]): Promise<ImportReport> {
  const mounted = mountedDomains(checkout);
  const problems: ImportProblem[] = [];
  /** A part that is missing or not understood is reported, and the others are still imported. */
  const part = async <T>(path: string, read: (file: string) => T | Promise<T>): Promise<T | undefined> => {
    const file = join(checkout, path);
    try {
      if (!existsSync(file)) throw new Unsupported(1, "this is missing from the checkout");
      return await read(file);
    } catch (error) {
      if (!(error instanceof Unsupported || error instanceof InputError)) throw error;
      problems.push({ file, line: error instanceof Unsupported ? error.line : 1, reason: error.message });
      return undefined;
    }
  };
  const universes = (await part(UNIVERSES_FILE, (file) => readUniverseMapping(file, problems))) ?? new Map();
  const known = [...new Set([...mounted, ...universes.keys(), RECRUITING_DOMAIN])];
  const unknown = chosen?.find((domain) => !known.includes(domain));
  if (unknown !== undefined) throw new InputError(`VAKRA has no domain "${unknown}".`, suggest(unknown, known));
  // VAKRA picks a domain's tools by path prefix, so `movie` also lists those of `movie_3` and `movielens`.
  const listedBy = (domain: string): string[] => mounted.filter((other) => other.startsWith(domain));
  const wanted = new Set(chosen?.flatMap((domain) => [domain, ...listedBy(domain)]) ?? known);
  const dataset = new Dataset(folder);
  refuseToReplace(dataset, wanted);

  const domains = mounted.filter((domain) => wanted.has(domain));
  const report: ImportReport = {
    domains,
    endpoints: 0,
    imported: 0,
    universes: 0,
    retrieverSets: 0,
    retrieverDescriptions: 0,
    recruitingTools: 0,
    judgePrompts: 0,
    checksums: 0,
    problems,
  };
  const retrieverSets = await part(join("environment", "retrievers", "domain_negatives.json"), (file) =>
    checked(z.record(z.string(), z.array(domainNameSchema)), readJsonFile(file), file),
  );
  // VAKRA itself runs without this file.
  if (existsSync(join(checkout, DESCRIPTIONS_FILE))) {
    await part(DESCRIPTIONS_FILE, (file) => {
      const descriptions = readRetrieverDescriptions(file);
      addDescriptions(dataset.descriptionsPath, descriptions);
      report.retrieverDescriptions = descriptions.length;
    });
  }
  for (const domain of domains) {
    const { tools, endpoints, readable, ...module } = readRouteModule(checkout, domain);
    const lists = listedBy(domain).length > 1 ? listedBy(domain) : undefined;
    const retrievers = [...new Set(retrieverSets?.[domain] ?? [domain])];
    if (readable)
      writeCatalog(dataset.catalogPath(domain), { domain, origin: ORIGIN, lists, retrievers, tools });
    report.endpoints += endpoints;
    report.imported += tools.length;
    report.retrieverSets += retrieverSets?.[domain] ? 1 : 0;
    problems.push(...module.problems);
  }
  for (const [domain, entries] of [...universes].filter(([name]) => wanted.has(name))) {
    writeUniverses(dataset.universesPath(domain), entries);
    report.universes += entries.length;
  }
  if (wanted.has(RECRUITING_DOMAIN)) {
    await part(RECRUITING_FOLDER, async (source) => {
      const recruiting = readRecruitingTools(source, problems);
      await writeCandidateDatabase(source, dataset.databasePath(RECRUITING_DOMAIN));
      writeCatalog(dataset.catalogPath(RECRUITING_DOMAIN), {
        domain: RECRUITING_DOMAIN,
        origin: ORIGIN,
        recruiting,
        tools: [],
      });
      report.recruitingTools = recruiting.length;
    });
  }
  await part(join("evaluator", "prompt.py"), (file) => {
    writeJudgePrompts(dataset.root, readPrompts(file));
    report.judgePrompts = 2;
  });
  await part(checksumsPath(""), (file) => {
    for (const [capability, hashes] of Object.entries(readChecksums(file))) {
      const kept = Object.entries(hashes).filter(([domain]) => wanted.has(domain));
      addChecksums(dataset.root, { [capability]: Object.fromEntries(kept) });
      report.checksums += kept.length;
    }
  });
  return report;
}

function readRetrieverDescriptions(file: string): [string, string][] {
  const schema = z.record(z.string(), z.object({ description: z.string().optional() }));
  return Object.entries(checked(schema, readJsonFile(file), file)).flatMap(([collection, { description }]) =>
    description ? [[collection, description]] : [],
  );
}

function refuseToReplace(dataset: Dataset, domains: Iterable<string>): void {
  for (const path of [...domains].map((domain) => dataset.catalogPath(domain))) {
    if (!existsSync(path) || originOf(path) === ORIGIN) continue;
    throw new InputError(
      `${path} was not made by an import, and would be replaced.`,
      "Import into another folder with --data.",
    );
  }
}

/** A catalog too damaged to read is taken for an earlier import's, since importing again is its remedy. */
function originOf(path: string): string {
  try {
    return readCatalog(path).origin;
  } catch {
    return ORIGIN;
  }
}
