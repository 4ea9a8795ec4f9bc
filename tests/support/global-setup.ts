import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { bundlePackage } from "./bundle-package.js";

/** Keeps tests away from the user's cache, data and keys, and builds the starter suite and the command once. */
export default async function setup() {
  for (const name of Object.keys(process.env)) {
    if (
      /^(TOOLGAUGE|OPENAI|ANTHROPIC|AZURE|GEMINI|GOOGLE|GROQ|OPENROUTER|OLLAMA|LITELLM|WATSONX|RITS|CHROMA|EMBEDDING|HF|HUGGING_FACE|MCP|CAPABILITY|OTEL)_|^API_KEY$/.test(
        name,
      )
    )
      delete process.env[name];
  }
  // Tests reach only loopback servers, and Node 20 would read these certificates at every start.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const root = mkdtempSync(join(tmpdir(), "toolgauge-test-"));
  process.env.TEST_ROOT = root;
  process.env.TOOLGAUGE_CACHE = join(root, "cache");
  process.env.HF_HOME = join(root, "huggingface");
  process.env.TOOLGAUGE_DATA = "starter";
  await Promise.all([
    promisify(execFile)(process.execPath, ["dist/cli/bin/toolgauge.js", "tools", "--domain", "hockey"]),
    bundlePackage(join(root, "package")),
  ]);
  return () => rmSync(root, { recursive: true, force: true });
}
