import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { publicCommand } from "../../util/command-secrets.js";
import { HIDDEN, isHiddenFormOf, redact, registerSecret } from "../../util/secrets.js";
import { toolgauge } from "../support/cli.js";
import { journalTasks, put, readText, scratch } from "../support/files.js";
import { holds } from "../support/property.js";
import { modelServer, weighs, zoo } from "../support/zoo.js";

const allText = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => readText(folder, name))
    .join();

async function ran(flags, env = {}) {
  const output = scratch();
  const { stdout, stderr, code } = await toolgauge(["run", "--output", output, "--json", ...flags], { env });
  return { output, stderr, code, stdout, result: JSON.parse(stdout) };
}

test("no variable changes a score, a hash or a file's syntax, in a run or in a later command", async () => {
  const flags = ["--capability=3", "--domain=hockey", "--agent=oracle", "--max-samples-per-domain=20"];
  const plain = await ran(flags);
  const [{ uuid, calls, answer }] = journalTasks(plain.output);
  const values = [
    uuid,
    calls[0].name,
    answer,
    "player_name",
    '","answer":"',
    "duration_s",
    "n_correct",
    "0.000000",
  ];
  const env = {
    SORT_KEY: "player_name",
    ...Object.fromEntries(values.map((value, at) => [`V${at}_TOKEN`, value])),
  };
  const { result, output } = await ran(flags, env);
  expect(result).toMatchObject({ summary: { n_correct: 20 }, content_sha256: plain.result.content_sha256 });
  expect((await toolgauge(["verify", output])).code).toBe(0);
  expect((await toolgauge(["verify", plain.output], { env })).code).toBe(0);
  expect((await toolgauge(["evaluate", plain.output], { env })).stdout).toContain("(20 of 20)");
});

test("a model's run is replayed to its hash, whichever variables each of the two has", async () => {
  const [data, server] = [zoo(), await modelServer(weighs)];
  const env = { A_TOKEN: "get_weight", B_SECRET: "It weighs 545", C_PASSWORD: "How heavy" };
  const flags = ["--capability=2", "--data", data, "--provider=openai", `--base-url=${server.url}/v1`];
  for (const [first, second] of [
    [env, {}],
    [{}, env],
  ]) {
    const { output, result } = await ran(flags, first);
    expect(result.summary.n_correct).toBe(5);
    expect((await ran(["--replay", output], second)).result.content_sha256).toBe(result.content_sha256);
  }
});

test("secrets in variables, addresses and the command reach no file and no terminal", async () => {
  const script = put(
    join(scratch(), "agent.sh"),
    'echo "$MY_TOKEN $DATABASE_URL $2 $PIN_PASSWORD https://bo:opensesame@x.test/?api_key=abc123 failed" >&2; exit 3',
  );
  const env = { MY_TOKEN: 'quo"te-12345', DATABASE_URL: "postgres://ada:hunter2-long@db.test/zoo" };
  const command = (key) => `PIN_PASSWORD=swordfish9 sh ${script} --api-key ${key}`;
  const flags = ["--capability=2", "--data", zoo(), "--keep-going", "--agent-cmd", command("lk-77665544")];
  const { output, stdout, stderr } = await ran(flags, env);
  const everything = allText(output) + stdout + stderr;
  expect(everything).not.toMatch(/te-12345|hunter2|77665544|swordfish|opensesame|abc123/);
  expect(everything).toContain("postgres://ada:[redacted]@db.test/zoo");
  expect((await toolgauge(["run", "--resume", output])).stderr).toContain("Give --agent-cmd again");
  expect((await toolgauge(["run", "--resume", output, "--agent-cmd", command("lk-a-new-one-1")])).code).toBe(0);
  expect((await toolgauge(["verify", output])).code).toBe(0);
});

test("a secret is hidden as it stands in an address or in JSON too", () => {
  const secret = 'zq9"a/c d&77~';
  registerSecret(secret);
  const forms = [encodeURIComponent(secret), new URLSearchParams({ q: secret }), JSON.stringify(secret)];
  expect(redact(forms.join(" "))).toBe('[redacted] q=[redacted] "[redacted]"');
});

test("a key in an answer is stored as it is, with a warning", async () => {
  const env = { MY_TOKEN: "tok-0123456789abcdef" };
  const { output, stderr } = await ran(
    ["--capability=2", "--data", zoo(), "--agent-cmd", "echo $MY_TOKEN"],
    env,
  );
  expect(journalTasks(output)[0].answer).toBe(env.MY_TOKEN);
  expect(stderr.match(/holds a secret in its answer/g)).toHaveLength(1);
});

test.each([
  ["python a.py --token=abc --model gpt", "python a.py --token=* --model gpt"],
  ["OPENAI_API_KEY='a b c' node a.js", "OPENAI_API_KEY=* node a.js"],
  ["a --password hunter2 -v", "a --password * -v"],
  [
    'curl -H "X-Api-Key: k1" -H "Authorization: Bearer abcdef1234567890"',
    'curl -H "X-Api-Key: *" -H "Authorization: Bearer *"',
  ],
  ["a redis://:p@ss@h:1 'https://h/v1?x=1&key=k2'", "a redis://:*@h:1 'https://h/v1?x=1&key=*'"],
  ["a sk-proj-1234567890abc", "a *"],
  ["a --key Zq8-Lm3x", "a --key *"],
  ['a --sort-key player_name --max-token 500 --token "$T" sk-learn/a.py', undefined],
  ["docker run -e OPENAI_API_KEY -e TOOLGAUGE_MCP_URL my-agent", undefined],
])("the command %s is recorded as %s", (command, recorded = command) => {
  expect(publicCommand(command)).toBe(recorded.replaceAll("*", HIDDEN));
});

test("a text matches itself with any parts hidden, and hiding twice is hiding once", () => {
  const parts = fc.array(fc.tuple(fc.string(), fc.string({ minLength: 1 })));
  holds(parts, fc.string(), (pairs, end) => {
    const whole = pairs.flat().join("") + end;
    const hidden = pairs.map(([kept]) => kept + HIDDEN).join("") + end;
    expect([isHiddenFormOf(hidden, whole), isHiddenFormOf(`${hidden}\0`, whole)]).toEqual([true, false]);
  });
  const pieces = fc.array(
    fc.constantFrom("a://", "u:", "p4", "@", "?key=", "&", "Bearer ", "abcdefghijk1", " ", "/"),
  );
  holds(pieces, (text) => redact(redact(text.join(""))) === redact(text.join("")));
});
