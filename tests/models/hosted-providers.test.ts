// Providers that put OpenAI's messages in an envelope of their own. Each stand-in checks the envelope,
// and hands what is inside to the strict OpenAI stand-in.
import { deepEqual, equal, ok } from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { toolgauge } from "../support/cli.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { modelServer, weighs, zoo } from "../support/zoo.js";

runQueriesInProcess();

async function envelope(open) {
  const model = await modelServer((request, count) =>
    count === 2 ? { status: 429, headers: { "retry-after": "0" } } : weighs(request),
  );
  const server = createServer(async (request, response) => {
    const send = (status, body) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    try {
      const { reply, inner } = open(request, await text(request));
      if (reply) return send(200, reply);
      const init = { method: "POST", headers: { authorization: "Bearer inner" }, body: JSON.stringify(inner) };
      const answer = await fetch(`${model.url}/chat/completions`, init);
      return send(answer.status, await answer.json());
    } catch (error) {
      return send(400, { errors: [{ message: String(error) }] });
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  return { model, url: `http://127.0.0.1:${server.address().port}` };
}

const runOn = (provider, env) =>
  toolgauge(["run", "--capability=2", "--data", zoo(), "--provider", provider], { env });
const PERFECT = { code: 0, stdout: expect.stringContaining("100.0% (5 of 5)") };

test("watsonx trades its key for one token, and bills a project", async () => {
  let tokens = 0;
  const { url, model } = await envelope(({ url: path, headers }, body) => {
    if (path === "/identity/token") {
      deepEqual(Object.fromEntries(new URLSearchParams(body)), {
        grant_type: "urn:ibm:params:oauth:grant-type:apikey",
        apikey: "cloud-key-123",
      });
      return { reply: { access_token: `iam-token-${++tokens}`, expires_in: 3600 } };
    }
    ok(/^\/ml\/v1\/text\/chat\?version=\d{4}-\d\d-\d\d$/.test(path));
    const { model_id, project_id, tool_choice_option, ...rest } = JSON.parse(body);
    deepEqual(
      [headers.authorization, project_id, rest.model, rest.tool_choice, tool_choice_option],
      ["Bearer iam-token-1", "p1", undefined, undefined, "auto"],
    );
    return { inner: { ...rest, model: model_id } };
  });
  const env = {
    WATSONX_URL: url,
    WATSONX_IAM_URL: url,
    WATSONX_APIKEY: "cloud-key-123",
    WATSONX_PROJECT_ID: "p1",
  };
  expect(await runOn("watsonx", env)).toMatchObject(PERFECT);
  expect([tokens, model.violations]).toEqual([1, []]);
  expect(await runOn("watsonx", { ...env, WATSONX_PROJECT_ID: "" })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("WATSONX_SPACE_ID"),
  });
  const refused = await runOn("watsonx", { ...env, WATSONX_APIKEY: "wrong-key-456" });
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("Check WATSONX_APIKEY") });
  expect(refused.stderr).not.toContain("wrong-key-456");
});

test("rits takes its key in a header, at the model's own address", async () => {
  const { url, model } = await envelope(({ url: path, headers }, body) => {
    equal(headers.rits_api_key, "rits-key-123");
    if (path === "/llama-3-3-70b-instruct/v1/models") return { reply: { data: [{ id: "meta/served-name" }] } };
    equal(path, "/llama-3-3-70b-instruct/v1/chat/completions");
    return { inner: JSON.parse(body) };
  });
  expect(await runOn("rits", { RITS_BASE_URL: url, RITS_API_KEY: "rits-key-123" })).toMatchObject(PERFECT);
  expect(model.requests[0].body.model).toBe("meta/served-name");
});

test("litellm needs its address, and sends its key", async () => {
  const { url } = await modelServer(weighs, { key: "lite-key-123" });
  expect(await runOn("litellm", { LITELLM_BASE_URL: url, LITELLM_API_KEY: "lite-key-123" })).toMatchObject(
    PERFECT,
  );
  expect(await runOn("litellm", {})).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("LITELLM_BASE_URL"),
  });
});
