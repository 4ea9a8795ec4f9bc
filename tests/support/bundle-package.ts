// Tests start the command hundreds of times, and most of each start goes on opening its modules.
// The build as it ships is started by tests/cli/package.test.ts and by the commands of the docs.
import { cpSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { readJson } from "./files.js";

const manifest = readJson("package.json");

/** Files that are started or imported by their path. One that is missing here still works, but shares no module with these. */
const ENTRY_POINTS = [
  ...Object.values(manifest.bin),
  "dist/index.js",
  "dist/benchmark/agent-process/main.js",
  "dist/environment/sql/query-process.js",
];

/** These must stay optional, or look for files beside their own. */
const UNBUNDLED = [...Object.keys(manifest.peerDependencies), "jiti"];

/** Bundled CommonJS packages still call `require` for Node's own modules. */
const DEFINE_REQUIRE = `import { createRequire as makeRequire } from "node:module";
const require = makeRequire(import.meta.url);`;

/** Copies the built package to `folder`, with the same code in a few large files. */
export async function bundlePackage(folder) {
  for (const path of [...manifest.files, "package.json"]) cpSync(path, join(folder, path), { recursive: true });
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
  await build({
    entryPoints: ENTRY_POINTS,
    outbase: "dist",
    outdir: join(folder, "dist"),
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    external: UNBUNDLED,
    banner: { js: DEFINE_REQUIRE },
    // The package's own tsconfig.json is about its sources.
    tsconfigRaw: {},
    logLevel: "error",
  });
}
