import { expect, test } from "vitest";
import type { Suite } from "../../../benchmark/suite.js";
import { until } from "../../support/cli.js";
import { attempt, CONTEXT, calling, episodeOf, suiteOf } from "../../support/custom-suite.js";
import { scratch } from "../../support/files.js";
import { startRemoteNotes } from "./remote-notes.js";

const ADD: [string, { text: string }] = ["add_note", { text: "milk" }];
const ONE_NOTE = { state: [{ call: "count_notes", matches: { active: 1 } }] };

function remoteSuite(entry: object, checks: object = { answer: 1 }): Suite {
  const mcpServers = { notes: { reset: [{ call: "clear" }], ...entry } };
  return suiteOf({ mcpServers, tasks: [{ id: "a", ask: "Note milk.", expect: checks }] }, scratch());
}

test("tasks take turns, each after a reset", async () => {
  const { url, calls } = await startRemoteNotes();
  const suite = remoteSuite({ url }, ONE_NOTE);
  expect(suite.maxConcurrency).toBe(1);
  expect((await suite.prepare?.(CONTEXT))?.notices).toEqual([expect.stringContaining("can call clear")]);
  expect(calls).toEqual([]);
  const scores = await Promise.all([1, 2, 3].map(() => attempt(suite, "a", calling(ADD))));
  expect(scores.map(({ status }) => status)).toEqual(["passed", "passed", "passed"]);
});

test("a write that is still on its way when a task ends lands before the next reset", async () => {
  const remote = await startRemoteNotes();
  remote.delayMs = 200;
  const suite = remoteSuite({ url: remote.url });
  const first = await episodeOf(suite);
  await expect(first.call(...ADD, AbortSignal.timeout(50))).rejects.toThrow();
  void first.release();
  const second = await episodeOf(suite);
  expect(remote.calls).toEqual(["clear", "add_note", "clear"]);
  expect((await second.call("list_notes", {})).text).toBe("[]");
});

test("another run does not reset a server under an open task: it waits, or stops with the cause", async () => {
  const { url, calls } = await startRemoteNotes();
  const first = await episodeOf(remoteSuite({ url }));
  const other = remoteSuite({ url });
  await expect(episodeOf(other, "a", { ...CONTEXT, toolTimeoutSeconds: 0.1 })).rejects.toMatchObject({
    fatal: true,
    message: expect.stringContaining('has a task open on the server "notes"'),
  });
  const waiting = episodeOf(other);
  await first.call(...ADD);
  expect(calls).toEqual(["clear", "add_note"]);
  await first.release();
  await waiting;
  expect(calls).toEqual(["clear", "add_note", "clear"]);
});

test("a write whose answer is lost stops the run, since it may land in any later task", async () => {
  const remote = await startRemoteNotes();
  remote.delayMs = 500;
  const suite = remoteSuite({ url: remote.url });
  const first = await episodeOf(suite);
  const sent = remote.requests.length;
  const lost = first.call(...ADD).catch((error: Error) => error.name);
  await until(() => remote.requests.length > sent);
  remote.dropConnections();
  expect(await lost).toBe("HarnessFault");
  await first.release();
  await expect(episodeOf(suite)).rejects.toMatchObject({
    fatal: true,
    message: expect.stringContaining("never answered"),
  });
});

test.each([
  [[], "give it a `reset`"],
  [[{ call: "list_notes" }], "Make `reset` clear it"],
])("the reset %j, which clears nothing, stops the run", async (reset, remedy) => {
  const { url } = await startRemoteNotes();
  const fault = { fatal: true, message: expect.stringContaining(remedy) };
  await expect(attempt(remoteSuite({ url, reset }, ONE_NOTE), "a", calling(ADD))).rejects.toMatchObject(fault);
});

test("headers are sent, and a refusal is a fault of that task alone, which shows no key", async () => {
  const remote = await startRemoteNotes();
  const headers = { Authorization: "Bearer open-sesame", "X-Api-Key": "second-secret" };
  const suite = remoteSuite({ url: `${remote.url}?token=third-secret`, headers });
  const episode = await episodeOf(suite);
  expect(remote.requests[0]).toMatchObject({ authorization: "Bearer open-sesame" });
  remote.refusal = 500;
  const messages = [await episode.call(...ADD).catch(String)];
  await episode.release();
  messages.push(await episodeOf(suite).catch(String));
  for (const message of messages) expect(message).toMatch(/^HarnessFault: .*\[redacted\]/);
  expect(messages.join()).not.toMatch(/sesame|-secret/);
  remote.refusal = undefined;
  expect((await (await episodeOf(suite)).call(...ADD)).isError).toBe(false);
});
