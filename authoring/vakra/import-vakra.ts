import { existsSync } from "node:fs";
import { readCatalog, writeCatalog } from "../../formats/catalog.js";
import { Dataset } from "../../formats/dataset.js";
import { InputError, suggest } from "../../formats/errors.js";
import { mountedDomains, readRouteModule } from "./import-routes.js";
import type { ImportProblem } from "./python-source.js";

export interface ImportReport {
  domains: string[];
  endpoints: number;
  imported: number;
  problems: ImportProblem[];
}

const ORIGIN = "vakra";

/** Reads a VAKRA checkout as data and writes its tools into a dataset. Doing it again gives the same files. */
export async function importVakra(checkout: string, folder: string, chosen?: string[]): Promise<ImportReport> {
  const mounted = mountedDomains(checkout);
  const unknown = chosen?.find((domain) => !mounted.includes(domain));
  if (unknown !== undefined)
    throw new InputError(`VAKRA has no domain "${unknown}".`, suggest(unknown, mounted));
  // VAKRA picks a domain's tools by path prefix, so `movie` also lists those of `movie_3` and `movielens`.
  const listedBy = (domain: string): string[] => mounted.filter((other) => other.startsWith(domain));
  const domains = chosen ? [...new Set(chosen.flatMap(listedBy))] : mounted;
  const dataset = new Dataset(folder);
  const foreign = domains.find(
    (domain) => existsSync(dataset.catalogPath(domain)) && originOf(dataset, domain) !== ORIGIN,
  );
  if (foreign) {
    throw new InputError(
      `${dataset.catalogPath(foreign)} was not made by an import, and would be replaced.`,
      "Import into another folder with --data.",
    );
  }
  const report: ImportReport = { domains, endpoints: 0, imported: 0, problems: [] };
  for (const domain of domains) {
    const { tools, endpoints, problems, readable } = readRouteModule(checkout, domain);
    const lists = listedBy(domain);
    if (readable)
      writeCatalog(dataset.catalogPath(domain), {
        domain,
        origin: ORIGIN,
        lists: lists.length > 1 ? lists : undefined,
        tools,
      });
    report.endpoints += endpoints;
    report.imported += tools.length;
    report.problems.push(...problems);
  }
  return report;
}

/** A catalog too damaged to read is taken for an earlier import's, since importing again is its remedy. */
function originOf(dataset: Dataset, domain: string): string {
  try {
    return readCatalog(dataset.catalogPath(domain)).origin;
  } catch {
    return ORIGIN;
  }
}
