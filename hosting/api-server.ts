import { createApp, type HttpServer, type ListenOptions, listen } from "../environment/http/app.js";
import { VERSION } from "../util/package-info.js";
import { type AgentApiOptions, agentApi } from "./agent-api.js";
import type { HostedSuite } from "./challenges.js";

/** Serves one suite through the agent API alone. No route reaches its tools but through an instance. */
export async function serveAgentApi(
  hosted: HostedSuite,
  options: AgentApiOptions,
  address: ListenOptions,
): Promise<HttpServer> {
  const app = createApp(address);
  const api = agentApi([hosted], options);
  // The tasks are read now, so that a mistake in them stops the start and not a caller's request.
  api.challenges();
  app.get("/health", () => ({
    status: "ok",
    version: VERSION,
    dataset: hosted.suite.origin.name,
    domains: hosted.domains.length,
    ...api.health(),
  }));
  await app.addHook("onClose", api.close).register(api.routes);
  return listen(app, address);
}
