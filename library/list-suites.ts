import { aboutSuite } from "../formats/suite-key.js";
import { ALL_CAPABILITIES } from "../formats/vakra/capabilities.js";
import { VakraSuite } from "../suites/vakra/vakra-suite.js";
import { type DataOptions, openDataset } from "./open-dataset.js";
import { VAKRA } from "./open-suite.js";

export interface ListedSuite {
  /** What chooses it on the command line. */
  flags: string;
  title: string;
  domains: string[];
  tasks: number;
}

/** The suites that need no file of the user's. */
export async function listSuites(options: DataOptions): Promise<ListedSuite[]> {
  const dataset = await openDataset(options);
  const parts = ALL_CAPABILITIES.map((capability): ListedSuite => {
    const suite = new VakraSuite(dataset, capability);
    const domains = suite.domains();
    const tasks = domains.reduce((sum, domain) => sum + suite.tasks(domain).size, 0);
    return { flags: `--capability ${capability}`, title: aboutSuite(suite.key).column.title, domains, tasks };
  });
  const whole = {
    flags: `--suite ${VAKRA}`,
    title: `VAKRA's four capabilities, on the dataset ${dataset.manifest.name}`,
    domains: [...new Set(parts.flatMap(({ domains }) => domains))],
    tasks: parts.reduce((sum, { tasks }) => sum + tasks, 0),
  };
  return [whole, ...parts];
}
