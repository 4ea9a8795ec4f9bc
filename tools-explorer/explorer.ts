import { createApp, type HttpServer, listen } from "../environment/http/app.js";
import { ALL_CAPABILITIES } from "../formats/vakra/capabilities.js";
import type { Dataset } from "../formats/vakra/dataset.js";
import type { DataOptions } from "../library/open-dataset.js";
import { type ConnectionOptions, Connector } from "../suites/vakra/tools/connector.js";
import type { About } from "./api.js";
import { addCompareRoutes } from "./server/compare-routes.js";
import { DatasetTasks } from "./server/dataset-tasks.js";
import { boardsOf, leaderboardPage } from "./server/leaderboard-site.js";
import { addPages } from "./server/pages.js";
import { download } from "./server/requests.js";
import { addReviewRoutes } from "./server/review-routes.js";
import { addRunRoutes } from "./server/run-routes.js";
import { RunStore } from "./server/run-store.js";
import { RunVerifier } from "./server/run-verifier.js";
import { addSessionRoutes } from "./server/session-routes.js";
import { addTaskRoutes } from "./server/task-routes.js";
import { addVakraRoutes } from "./server/vakra-routes.js";
import { Benches } from "./server/workbenches.js";

export interface ExplorerOptions extends ConnectionOptions, DataOptions {
  /** 0 picks a free port. */
  port: number;
  /** The folder that holds runs. It need not exist yet. */
  runs: string;
}

/** The page asks again for the runs that take longer. */
const VERIFY_PATIENCE_MS = 5000;

/** Serves the web app. It shows gold and writes reviews, so it listens on loopback only. */
export async function startExplorer(dataset: Dataset, options: ExplorerOptions): Promise<HttpServer> {
  const address = { port: options.port };
  const app = createApp(address);
  const connector = new Connector(dataset, options);
  const runs = new RunStore(options.runs);
  const verifier = new RunVerifier(options);
  const tasks = new DatasetTasks(dataset);
  const benches = new Benches(dataset, connector);

  addPages(app);
  addVakraRoutes(app, dataset, benches);
  addSessionRoutes(app, benches);
  addTaskRoutes(app, tasks, connector);
  addRunRoutes(app, runs);
  addCompareRoutes(app, runs);
  addReviewRoutes(app, runs, tasks);
  app.get("/api/leaderboard", () => boardsOf(runs, verifier, VERIFY_PATIENCE_MS));
  app.get("/api/leaderboard.html", async (_, reply) =>
    download(reply, "leaderboard.html", leaderboardPage(await boardsOf(runs, verifier))),
  );
  app.get(
    "/api/about",
    (): About => ({
      dataset: dataset.manifest.name,
      flags: { data: options.data, split: options.split, retriever: options.retriever },
      capabilities: ALL_CAPABILITIES.map((capability) => ({
        capability,
        toolDomains: dataset.toolDomains(capability),
        taskDomains: dataset.taskDomains(capability),
      })),
    }),
  );
  app.addHook("preClose", async () => verifier.close());
  app.addHook("onClose", async () => {
    await benches.closeAll();
    await connector.close();
  });
  return listen(app, address);
}
