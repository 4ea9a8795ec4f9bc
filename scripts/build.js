// Compiles the package into dist/. Plain JavaScript, because it runs before anything is compiled.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";

const require = createRequire(import.meta.url);
const manifest = require("../package.json");
const tsc = join(dirname(require.resolve("typescript/package.json")), "bin/tsc");

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [tsc, "-p", "tsconfig.build.json"], { stdio: "inherit" });
for (const executable of Object.values(manifest.bin)) chmodSync(executable, 0o755);

// An MCP server is started for each domain, and most of its start went on opening hundreds of modules.
buildSync({
  entryPoints: ["dist/cli/commands/mcp.js"],
  outdir: "dist/bundled",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  minifyWhitespace: true,
  external: ["commander", "chromadb", "openai", "undici", "@anthropic-ai/sdk", "yaml", "hyparquet"],
});

// What browsers get: the explorer, the styles of static pages, and the script of an exported leaderboard.
buildSync({
  entryPoints: [
    "tools-explorer/web/app.tsx",
    "tools-explorer/web/app.css",
    "tools-explorer/web/static-plots.ts",
    "views/views.css",
  ],
  entryNames: "[name]",
  outdir: "dist/web",
  bundle: true,
  minify: true,
});

function hashOf(folders) {
  const hash = createHash("sha256").update(manifest.version);
  for (const folder of folders) {
    for (const name of readdirSync(folder, { recursive: true }).sort()) {
      const path = join(folder, name);
      if (statSync(path).isFile()) hash.update(readFileSync(path));
    }
  }
  return hash.digest("hex");
}

// Runs and reports record this, since code can change while the version number stays.
writeFileSync("dist/build-id", hashOf(["dist"]).slice(0, 8));
// The cached starter suite is filed under this hash, so a stale one is never served.
writeFileSync(
  "dist/starter-id",
  hashOf(["data/starter", "dist/authoring", "dist/environment", "dist/formats", "dist/util"]).slice(0, 16),
);
