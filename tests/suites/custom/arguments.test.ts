import { join } from "node:path";
import { expect, test } from "vitest";
import { planLaunch } from "../../../suites/custom/servers/launch.js";
import { put, scratch } from "../../support/files.js";

const folder = scratch();
for (const name of ["server.js", "server.py", "build/index.js", "data/a", "notes/a", "test.db", "hook.js"])
  put(join(folder, name), "");
put(join(folder, "node_modules/@a/b/package.json"), { version: "1.0.0", bin: { b: "cli.js" } });

// @ stands for the suite's folder.
test.each([
  ["node server.js test.db hook.js", "node @/server.js test.db hook.js", "test.db hook.js"],
  ["node build data", "node @/build data", "data"],
  ["node . --db=test.db", "node @ --db=test.db", "test.db"],
  ["node --import ./hook.js server", "node --import @/hook.js @/server", ""],
  ["node --stack-size 900 server.js data", "node --stack-size 900 @/server.js data", "data"],
  ["python -m notes data", "python -m notes data", "data"],
  ["uv run notes --directory data", "uv run notes --directory data", "data"],
  ["uv --directory . run fastmcp run server.py", "uv --directory @ run fastmcp run @/server.py", ""],
  ["uvx sqlite-server --db-path test.db", "uvx sqlite-server --db-path test.db", "test.db"],
  ["./bin/server --project data", "@/bin/server --project data", "data"],
  ["npx -y @a/b ./data", "@/node_modules/@a/b/cli.js ./data", "data"],
  ["npx -y @a/b@1.0.0 .", "@/node_modules/@a/b/cli.js .", ""],
  ["npx -y @a/b@2.0.0 data", "npx --prefix=@ -y @a/b@2.0.0 data", "data"],
  ["node server.js {suite}/data", "node @/server.js {suite}/data", ""],
])("in `%s`, the program stays where it is and the data is copied", (written, started, copied) => {
  const [command = "", ...args] = written.split(" ");
  const launch = planLaunch({ command, args }, folder);
  expect([launch.command, ...launch.args].join(" ").replaceAll(folder, "@")).toBe(started);
  expect(launch.copies.map(({ to }) => to).join(" ")).toBe(copied);
});

test("data above the suite's folder is copied into the scratch folder too, and an absolute path is noted", () => {
  const args = ["../server.js", "../test.db", join(folder, "data")];
  expect(planLaunch({ command: "node", args }, join(folder, "notes"))).toMatchObject({
    args: [join(folder, "server.js"), "{scratch}/__/test.db", args[2]],
    copies: [{ from: join(folder, "test.db"), to: "__/test.db" }],
    inPlace: [args[2]],
  });
});
