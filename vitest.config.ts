import { defineConfig } from "vitest/config";

const inFolder = (name: string): object => ({
  name,
  include: [`tests/${name}/**/*.test.ts`],
  testTimeout: 400_000,
  hookTimeout: 120_000,
});

// `core` and `slow` need only Node: `slow` has the sweeps that would hold up `make test`.
// `extra` needs the services and reference data that .ci/run provides, and `checkout` a clone of VAKRA.
export default defineConfig({
  test: {
    globalSetup: "tests/support/global-setup.ts",
    maxWorkers: 3,
    projects: [
      {
        test: {
          name: "core",
          include: ["tests/**/*.test.ts"],
          exclude: ["tests/{slow,extra,checkout}/**"],
          isolate: false,
          setupFiles: "tests/support/fresh-file.ts",
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      { test: inFolder("slow") },
      { test: inFolder("extra") },
      { test: inFolder("checkout") },
    ],
  },
});
