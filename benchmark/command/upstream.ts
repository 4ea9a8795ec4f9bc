import type { SendOptions } from "../../agents/agent-interface.js";
import { outputLimit, usageOfOneCall } from "../../agents/providers/chat-model.js";
import { type ModelOptions, resolveEndpoint } from "../../agents/providers/providers.js";
import { withRetries } from "../../agents/providers/retry.js";
import { HarnessFault, messageOf } from "../../formats/errors.js";
import type { Usage } from "../../formats/journal.js";
import { isRecord, tryParseJson } from "../../formats/json.js";
import { LineSplitter } from "../../formats/lines.js";

/** A reply as the agent gets it: JSON, or a stream's events. */
export interface Relayed {
  text: string;
}

/** The provider refused the agent's own request. The agent gets its answer as it came. */
export class UpstreamRefusal extends Error {
  constructor(
    readonly code: number,
    body: string,
  ) {
    super(body);
  }
}

type Body = Record<string, unknown>;
type ForwardOptions = SendOptions & { relay(text: string): void; signal: AbortSignal };

/** Where each provider has its OpenAI-compatible API, below its base URL. */
export const COMPATIBLE_PATHS: Record<string, string> = {
  openai: "",
  litellm: "",
  anthropic: "/v1",
  ollama: "/v1",
};
const CHARACTERS_PER_TOKEN = 3;

export async function forward(
  body: Body,
  model: Partial<ModelOptions>,
  options: ForwardOptions,
): Promise<{ reply: Relayed; usage: Usage }> {
  const { signal, maxOutputTokens, pace } = options;
  const provider = model.provider ?? "openai";
  const { endpoint, retry } = resolveOrHalt({ ...model, provider });
  const base = (/^https?:/.test(endpoint.baseUrl) ? endpoint.baseUrl : `http://${endpoint.baseUrl}`).replace(
    /\/$/,
    "",
  );
  const sent: Body = { ...body, ...(body.stream ? { stream_options: { include_usage: true } } : {}) };
  if (maxOutputTokens !== undefined) {
    const asked = Number(body.max_completion_tokens ?? body.max_tokens) || Infinity;
    const each = Math.max(1, Math.floor(maxOutputTokens / (Number(body.n) || 1)));
    Object.assign(
      sent,
      { max_tokens: undefined, max_completion_tokens: undefined },
      outputLimit(base, Math.min(asked, each)),
    );
  }
  const response = await withRetries(
    async () => {
      await pace?.();
      const headers = {
        "content-type": "application/json",
        authorization: `Bearer ${endpoint.apiKey ?? "none"}`,
      };
      const answer = await fetch(`${base}${COMPATIBLE_PATHS[provider]}/chat/completions`, {
        method: "POST",
        headers,
        body: JSON.stringify(sent),
        signal,
      });
      if (answer.ok || [400, 404, 413, 422].includes(answer.status)) return answer;
      throw Object.assign(new Error(await answer.text()), { status: answer.status, headers: answer.headers });
    },
    { ...retry, signal },
  );
  if (!response.ok) throw new UpstreamRefusal(response.status, await response.text());
  const wantsUsage = isRecord(body.stream_options) && body.stream_options.include_usage === true;
  const { text, counts } = await (body.stream
    ? relayStream(response, wantsUsage, options.relay)
    : readWhole(response)
  ).catch((error) => {
    throw signal.aborted
      ? signal.reason
      : new HarnessFault(`${retry.server} broke off its reply: ${messageOf(error)}`);
  });
  // A server that reports no usage must not make requests free.
  const estimate = (characters: number): number => Math.ceil(characters / CHARACTERS_PER_TOKEN);
  const usage = usageOfOneCall(
    counts?.prompt_tokens ?? estimate(JSON.stringify(body).length),
    counts?.completion_tokens ?? estimate(generatedIn(text).length),
  );
  return { reply: { text }, usage };
}

function resolveOrHalt(model: ModelOptions): ReturnType<typeof resolveEndpoint> {
  try {
    return resolveEndpoint(model);
  } catch (error) {
    throw new HarnessFault(`The agent asked for a model, but ${messageOf(error)}`, { fatal: true });
  }
}

const generatedIn = (text: string): string =>
  [...text.matchAll(/"(?:content|arguments)": ?"((?:[^"\\]|\\.)*)"/g)].map(([, part]) => part).join("");

interface Received {
  text: string;
  counts?: { prompt_tokens?: number; completion_tokens?: number };
}

async function readWhole(response: Response): Promise<Received> {
  const text = await response.text();
  return { text, counts: (tryParseJson(text) as { usage?: Received["counts"] } | undefined)?.usage };
}

/** Passes events on as they come, except for a closing usage event that only we asked for. */
async function relayStream(
  response: Response,
  wantsUsage: boolean,
  relay: (text: string) => void,
): Promise<Received> {
  const received: Received = { text: "" };
  const splitter = new LineSplitter();
  for await (const chunk of response.body ?? []) {
    for (const line of splitter.push(Buffer.from(chunk)).map(String)) {
      const event = tryParseJson(line.replace(/^data:/, "")) as
        | { usage?: Received["counts"]; choices?: unknown[] }
        | undefined;
      received.counts = event?.usage ?? received.counts;
      if (event?.usage && !event.choices?.length && !wantsUsage) continue;
      received.text += `${line}\n`;
      relay(`${line}\n`);
    }
  }
  return received;
}
