import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { startService } from "../../bench/measure.js";

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

/** A real Redis of our own, from `redis-server` on the PATH. */
export async function startRedis(): Promise<{ url: string; stop(): Promise<unknown> }> {
  const port = await freePort();
  const flags = ["--port", `${port}`, "--bind", "127.0.0.1", "--save", ""];
  const { stop } = await startService("redis-server", flags, /Ready to accept/);
  return { url: `redis://127.0.0.1:${port}`, stop };
}
