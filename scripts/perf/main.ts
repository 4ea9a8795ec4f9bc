// `make bench`, or `make bench ONLY="calls start"`. Every figure is a ratio or a size within this one run.

import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, suggest } from "../../util/errors.js";
import { benchCache } from "./cache.js";
import { benchCalls, benchStart } from "./calls.js";
import { benchGenerate } from "./generate.js";
import { benchInstances } from "./instances.js";
import { benchJudge } from "./judge.js";
import type { Bench } from "./measure.js";
import { benchAgentFile, benchStarter, benchThroughput } from "./runs.js";
import { benchScale } from "./scale.js";
import { benchStaysUp } from "./stays-up.js";
import { benchTables } from "./tables.js";
import { benchWorkers } from "./workers.js";

const BENCHES: Record<string, Bench> = {
  calls: benchCalls,
  start: benchStart,
  throughput: benchThroughput,
  "agent-file": benchAgentFile,
  "stays-up": benchStaysUp,
  cache: benchCache,
  tables: benchTables,
  starter: benchStarter,
  scale: benchScale,
  generate: benchGenerate,
  judge: benchJudge,
  workers: benchWorkers,
  instances: benchInstances,
};

// Loading extra certificates would slow `node -e 0`, and so flatter every ratio to it.
delete process.env.NODE_EXTRA_CA_CERTS;
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHES)) {
  const bench = BENCHES[name];
  if (!bench) throw new InputError(`There is no benchmark "${name}".`, suggest(name, Object.keys(BENCHES)));
  const scratch = mkdtempSync(join(tmpdir(), "toolgauge-bench-"));
  try {
    for (const { name, value, unit, detail, atMost, atLeast } of await bench(scratch)) {
      const holds = value <= (atMost ?? value) && value >= (atLeast ?? value);
      const target =
        atMost !== undefined ? `at most ${atMost}` : atLeast !== undefined && `at least ${atLeast}`;
      const verdict = !target ? "    " : holds ? "ok  " : "MISS";
      console.log(
        `${verdict} ${name}: ${Number(value.toPrecision(3))}${unit}${target ? ` (${target})` : ""}\n       ${detail}`,
      );
      if (target && !holds) process.exitCode = 1;
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
