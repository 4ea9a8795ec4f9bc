import { defineConfig } from "vitest/config";

const shared = { globalSetup: "tests/support/global-setup.ts", testTimeout: 120_000, hookTimeout: 120_000 };

// `core` needs only Node. `extra` needs services and reference data, which .ci/run provides.
export default defineConfig({
  test: {
    maxWorkers: 3,
    projects: [
      { test: { ...shared, name: "core", include: ["tests/**/*.test.ts"], exclude: ["tests/extra/**"] } },
      { test: { ...shared, name: "extra", include: ["tests/extra/**/*.test.ts"], testTimeout: 400_000 } },
    ],
  },
});
