import { createApp, type HttpServer, listen } from "../environment/http/app.js";
import type { VerifyOptions } from "../library/verify.js";
import type { About } from "./api.js";
import { addCompareRoutes } from "./server/compare-routes.js";
import { boardsOf, leaderboardPage } from "./server/leaderboard-site.js";
import { addPages } from "./server/pages.js";
import { download } from "./server/requests.js";
import { addReviewRoutes } from "./server/review-routes.js";
import { addRunRoutes } from "./server/run-routes.js";
import { RunStore } from "./server/run-store.js";
import { RunVerifier } from "./server/run-verifier.js";
import { addSessionRoutes } from "./server/session-routes.js";
import type { Source } from "./server/source.js";
import { addTaskRoutes } from "./server/task-routes.js";
import { Benches } from "./server/workbenches.js";

/** The options of `verify` are for the runs on the leaderboard. */
export interface ExplorerOptions extends VerifyOptions {
  /** 0 picks a free port. */
  port: number;
  /** The folder that holds runs. It need not exist yet. */
  runs: string;
}

/** The page asks again for the runs that take longer. */
const VERIFY_PATIENCE_MS = 5000;

/** Serves the web app. It shows gold and writes reviews, so it listens on loopback only. */
export async function startExplorer(source: Source, options: ExplorerOptions): Promise<HttpServer> {
  const address = { port: options.port };
  const app = createApp(address);
  const runs = new RunStore(options.runs);
  const verifier = new RunVerifier(options);
  const benches = new Benches();

  addPages(app);
  source.addRoutes?.(app, benches);
  addSessionRoutes(app, source.suites, benches);
  addTaskRoutes(app, source.suites);
  addRunRoutes(app, runs);
  addCompareRoutes(app, runs);
  addReviewRoutes(app, runs, source);
  app.get("/api/leaderboard", () => boardsOf(runs, verifier, VERIFY_PATIENCE_MS));
  app.get("/api/leaderboard.html", async (_, reply) =>
    download(reply, "leaderboard.html", leaderboardPage(await boardsOf(runs, verifier))),
  );
  app.get("/api/about", (): About => {
    const suites = source.suites.map((suite) => suite.listing());
    return {
      dataset: source.name,
      flags: { data: options.data, split: options.split, retriever: options.retriever },
      suites,
      capabilities: suites.filter(({ suite }) => suite === undefined),
    };
  });
  app.addHook("preClose", async () => verifier.close());
  app.addHook("onClose", async () => {
    await benches.closeAll();
    await source.close();
  });
  return listen(app, address);
}
