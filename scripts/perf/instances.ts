import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { Journal } from "../../formats/journal.js";
import { answerText } from "../../formats/task.js";
import { CAPABILITIES } from "../../formats/vakra/capabilities.js";
import type { Gold } from "../../formats/vakra/tasks.js";
import { API_ROOT, type InstanceReply, type SubmissionReply } from "../../hosting/contract.js";
import { openDataset } from "../../library/open-dataset.js";
import { canonicalJson } from "../../util/json.js";
import { costOf, type Figure, ms, startService, TOOLGAUGE, timed } from "./measure.js";

const INSTANCES = 200;

/** All instances are open before any calls a tool. Each then plays its own task's gold. */
async function playAll(url: string, key: string, tasks: Gold[]): Promise<boolean[]> {
  const post = async <Reply>(path: string, body: object): Promise<Reply> => {
    const init = { method: "POST", headers: { authorization: `Bearer ${key}` }, body: JSON.stringify(body) };
    const response = await fetch(url + API_ROOT + path, init);
    if (!response.ok) throw new Error(await response.text());
    return (await response.json()) as Reply;
  };
  const agent = { name: "bench", run_group: "all" };
  const started = tasks.map(({ uuid }) =>
    post<InstanceReply>(`/challenges/2-hockey-${uuid}/instances`, { agent }),
  );
  await Promise.allSettled(started);
  const outcomes = await Promise.allSettled(
    tasks.map(async ({ calls, answer }, at) => {
      const { instance_id, entry } = (await started[at]) as InstanceReply;
      const client = new Client({ name: "bench", version: "1" });
      await client.connect(new StreamableHTTPClientTransport(new URL(entry.url)));
      for (const { name, arguments: args } of calls) await client.callTool({ name, arguments: args });
      await client.close();
      return post<SubmissionReply>(`/instances/${instance_id}/submissions`, { answer: answerText(answer) });
    }),
  );
  return outcomes.map((outcome) => outcome.status === "fulfilled" && outcome.value.verdict === "accepted");
}

export async function benchInstances(scratch: string): Promise<Figure[]> {
  const dataset = await openDataset({ data: "starter" });
  const tasks = [...(dataset.gold(2, "hockey")?.values() ?? [])].slice(0, INSTANCES);
  const state = `--state=${join(scratch, "state")}`;
  const key = (await costOf([TOOLGAUGE, "keys", "create", "--owner=bench", state])).stdout.trim();
  const flags = ["serve", "--port=0", "--data=starter", state, `--runs=${scratch}`];
  const server = await startService(process.execPath, [TOOLGAUGE, ...flags], /http:\S+/);
  let accepted: boolean[] = [];
  const taken = await timed(async () => {
    accepted = await playAll(server.announced, key, tasks);
  }).finally(server.stop);
  const journal = Journal.open(join(scratch, "bench/all", CAPABILITIES[2].folder));
  const callsOf = (record?: Pick<Gold, "calls">): string =>
    canonicalJson(record?.calls.map(({ name, arguments: args }) => [name, args]));
  const sound = tasks.filter(
    (gold, at) => accepted[at] && callsOf(journal?.entry("hockey", gold.uuid)) === callsOf(gold),
  );
  const name = "concurrent API instances that were accepted, with exactly their own calls in the run";
  return [
    { name, value: sound.length, unit: "", atLeast: INSTANCES, detail: `of ${tasks.length}, in ${ms(taken)}` },
  ];
}
