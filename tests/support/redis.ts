import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { type Service, startService } from "../../scripts/perf/measure.js";

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

/** A real Redis of our own, from `redis-server` on the PATH. */
export async function startRedis(chosenPort?: number): Promise<Service & { url: string }> {
  const port = chosenPort ?? (await freePort());
  const flags = ["--port", `${port}`, "--bind", "127.0.0.1", "--save", ""];
  const service = await startService("redis-server", flags, /Ready to accept/);
  return { ...service, url: `redis://127.0.0.1:${port}` };
}
