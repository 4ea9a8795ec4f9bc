import { count } from "../../formats/figures.js";
import { openDataset } from "../../library/open-dataset.js";
import { startModelServer } from "../../tests/support/model-server.js";
import { rightModel } from "../../tests/support/right-model.js";
import { costOf, type Figure, TOOLGAUGE } from "./measure.js";

/** Anthropic's documented prices, as multiples of plain input. Its newest models read the cache for less. */
const WRITE = 1.25;
const READ = 0.1;
/** Long enough that concurrent tasks miss each other's cache entries, as they would with a real model. */
const MODEL_MS = 50;

export async function benchCache(scratch: string): Promise<Figure[]> {
  const dataset = await openDataset({ data: "starter" });
  const server = await startModelServer(rightModel(dataset, 2), { billing: true, delayMs: MODEL_MS });
  const flags = [
    "--capability=2",
    "--domain=hockey",
    "--data=starter",
    "--fail-under=1",
    `--output=${scratch}`,
  ];
  await costOf([TOOLGAUGE, "run", ...flags, "--provider=anthropic", `--base-url=${server.url}`]).finally(
    server.close,
  );
  const { uncached, written, read } = server.billed;
  return [
    {
      name: "billed input of a hockey run on Anthropic, of the uncached bill",
      value: (uncached + written * WRITE + read * READ) / (uncached + written + read),
      unit: "",
      atMost: 0.4,
      detail: `${server.requests.length} requests; ${count(read)} tokens read from the cache, ${count(written)} written to it, ${count(uncached)} neither`,
    },
  ];
}
