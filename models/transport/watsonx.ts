import { registerSecret } from "../../util/secrets.js";
import { modelFetch } from "./model-fetch.js";
import type { Endpoint } from "./transport.js";
import { postJson, type Received, received, type Transport, urlOf } from "./transport.js";

const API_VERSION = "2024-10-08";
const RENEW_BEFORE_MS = 60_000;

/** watsonx.ai's chat API has OpenAI's messages and replies, in another envelope and behind an IAM token. */
export function connect({ baseUrl, query, apiKey }: Endpoint): Transport {
  const { WATSONX_PROJECT_ID: project_id, WATSONX_SPACE_ID: space_id } = process.env;
  const url = urlOf({ baseUrl, query: { version: API_VERSION, ...query } }, "/ml/v1/text/chat");
  const tokens = new IamTokens(apiKey ?? "");
  return async (_path, request, { headers, signal }) => {
    const token = await tokens.current();
    if (typeof token !== "string") return token;
    // Streams have a route of their own there, so the reply is asked for whole.
    const { model, tool_choice, stream: _stream, stream_options: _streamOptions, ...rest } = request;
    const body = {
      model_id: model,
      ...(project_id ? { project_id } : { space_id }),
      [typeof tool_choice === "string" ? "tool_choice_option" : "tool_choice"]: tool_choice,
      ...rest,
    };
    return postJson(url, body, { headers: { authorization: `Bearer ${token}`, ...headers }, signal });
  };
}

/** Trades the API key for a token, once for all tasks, and again shortly before it expires. */
class IamTokens {
  private pending?: Promise<string | Received>;
  private renewAt = 0;

  constructor(private readonly apikey: string) {}

  /** The token, or IAM's refusal. */
  current(): Promise<string | Received> {
    if (!this.pending || Date.now() >= this.renewAt) {
      this.renewAt = Infinity;
      this.pending = this.request().finally(() => {
        // A failure is not kept.
        if (this.renewAt === Infinity) this.renewAt = 0;
      });
    }
    return this.pending;
  }

  private async request(): Promise<string | Received> {
    const form = { grant_type: "urn:ibm:params:oauth:grant-type:apikey", apikey: this.apikey };
    const response = await modelFetch(
      `${process.env.WATSONX_IAM_URL || "https://iam.cloud.ibm.com"}/identity/token`,
      {
        method: "POST",
        headers: { "content-type": "application/x-www-form-urlencoded" },
        body: new URLSearchParams(form).toString(),
        signal: AbortSignal.timeout(RENEW_BEFORE_MS),
      },
    );
    // IAM answers a wrong key with 400.
    if (!response.ok)
      return { ...(await received(response)), status: response.status === 400 ? 401 : response.status };
    const { access_token, expires_in } = (await response.json()) as {
      access_token: string;
      expires_in: number;
    };
    registerSecret(access_token);
    this.renewAt = Date.now() + expires_in * 1000 - RENEW_BEFORE_MS;
    return access_token;
  }
}
