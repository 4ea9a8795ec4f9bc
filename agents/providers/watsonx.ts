import { registerSecret } from "../../formats/secrets.js";
import type { Completion, Endpoint } from "./chat-model.js";
import { connectWith } from "./openai.js";

const API_VERSION = "2024-10-08";
const MAX_OUTPUT_TOKENS = 4096;
const RENEW_BEFORE_MS = 60_000;

/** watsonx.ai's chat API has OpenAI's messages and replies, in another envelope and behind an IAM token. */
export function connect(endpoint: Endpoint): Completion {
  const { WATSONX_PROJECT_ID: project_id, WATSONX_SPACE_ID: space_id } = process.env;
  const url = `${endpoint.baseUrl.replace(/\/$/, "")}/ml/v1/text/chat?version=${API_VERSION}`;
  const tokens = new IamTokens(endpoint.apiKey ?? "");
  return connectWith(endpoint, {
    fetch: async (_url, init) => {
      const token = await tokens.current();
      if (token instanceof Response) return token.clone();
      const { model, tool_choice, ...request } = JSON.parse(String(init?.body));
      const body = {
        model_id: model,
        ...(project_id ? { project_id } : { space_id }),
        max_tokens: MAX_OUTPUT_TOKENS,
        tool_choice_option: tool_choice,
        ...request,
      };
      const headers = {
        authorization: `Bearer ${token}`,
        "content-type": "application/json",
        accept: "application/json",
      };
      const response = await fetch(url, {
        method: "POST",
        headers,
        body: JSON.stringify(body),
        signal: init?.signal,
      });
      return response.ok ? response : asOpenAiFailure(response, response.status);
    },
  });
}

/** Trades the API key for a token, once for all tasks, and again shortly before it expires. */
class IamTokens {
  private pending?: Promise<string | Response>;
  private renewAt = 0;

  constructor(private readonly apikey: string) {}

  current(): Promise<string | Response> {
    if (!this.pending || Date.now() >= this.renewAt) {
      this.renewAt = Infinity;
      this.pending = this.request().finally(() => {
        // A failure is not kept.
        if (this.renewAt === Infinity) this.renewAt = 0;
      });
    }
    return this.pending;
  }

  private async request(): Promise<string | Response> {
    const response = await fetch(
      `${process.env.WATSONX_IAM_URL || "https://iam.cloud.ibm.com"}/identity/token`,
      {
        method: "POST",
        body: new URLSearchParams({
          grant_type: "urn:ibm:params:oauth:grant-type:apikey",
          apikey: this.apikey,
        }),
        signal: AbortSignal.timeout(RENEW_BEFORE_MS),
      },
    );
    // IAM answers a wrong key with 400.
    if (!response.ok) return asOpenAiFailure(response, response.status === 400 ? 401 : response.status);
    const { access_token, expires_in } = (await response.json()) as {
      access_token: string;
      expires_in: number;
    };
    registerSecret(access_token);
    this.renewAt = Date.now() + expires_in * 1000 - RENEW_BEFORE_MS;
    return access_token;
  }
}

async function asOpenAiFailure(response: Response, status: number): Promise<Response> {
  const retryAfter = response.headers.get("retry-after");
  return Response.json(
    { error: { message: await response.text() } },
    { status, headers: retryAfter ? { "retry-after": retryAfter } : {} },
  );
}
