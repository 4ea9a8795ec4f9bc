import { ALL_CAPABILITIES, type Capability } from "../../../formats/vakra/capabilities.js";
import type { Dataset } from "../../../formats/vakra/dataset.js";
import { type ConnectionOptions, Connector } from "../../../suites/vakra/tools/connector.js";
import type { Source } from "../source.js";
import { DatasetTasks } from "./dataset-tasks.js";
import { ExploredCapability } from "./explored-capability.js";
import { addVakraRoutes } from "./vakra-routes.js";

export function datasetSource(dataset: Dataset, options: ConnectionOptions): Source {
  const connector = new Connector(dataset, options);
  const tasks = new DatasetTasks(dataset);
  const explored = (capability: Capability): ExploredCapability =>
    new ExploredCapability(capability, tasks, connector);
  return {
    name: dataset.manifest.name,
    suites: ALL_CAPABILITIES.map(explored),
    goldAnswer: ({ capability }, { domain, uuid }) => capability && tasks.findGold(capability, domain, uuid),
    addRoutes: (app, benches) => addVakraRoutes(app, dataset, explored, benches),
    close: () => connector.close(),
  };
}
