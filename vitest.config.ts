import { defineConfig } from "vitest/config";

const shared = { globalSetup: "tests/support/global-setup.ts", testTimeout: 120_000, hookTimeout: 120_000 };
const inFolder = (name: string): { test: object } => ({
  test: { ...shared, name, include: [`tests/${name}/**/*.test.ts`], testTimeout: 400_000 },
});

// `core` and `slow` need only Node: `slow` has the sweeps that would hold up `make test`.
// `extra` needs the services and reference data that .ci/run provides, and `checkout` a clone of VAKRA.
export default defineConfig({
  test: {
    maxWorkers: 3,
    projects: [
      {
        test: {
          ...shared,
          name: "core",
          include: ["tests/**/*.test.ts"],
          exclude: ["tests/{slow,extra,checkout}/**"],
        },
      },
      inFolder("slow"),
      inFolder("extra"),
      inFolder("checkout"),
    ],
  },
});
