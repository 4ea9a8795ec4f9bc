// Test files take turns in one worker, so that it loads their dependencies once. Each file still gets
// the product's modules afresh, since some keep state (the known secrets), and the variables as they were.
import { afterAll, vi } from "vitest";

const variables = { ...process.env };

vi.resetModules();

afterAll(() => {
  vi.unstubAllEnvs();
  for (const name of Object.keys(process.env)) if (!(name in variables)) delete process.env[name];
  Object.assign(process.env, variables);
});
