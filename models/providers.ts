import { InputError, suggest } from "../util/errors.js";
import type { ApiName } from "./api-name.js";
import type { Body } from "./loose-json.js";
import type { Connect } from "./transport/transport.js";

export interface Provider {
  load(): Promise<{ connect: Connect }>;
  /** The APIs that it may serve. The first is the usual one. */
  apis: [ApiName, ...ApiName[]];
  defaultModel: string;
  modelVariables?: string[];
  defaultTemperature: number | null;
  keyVariables: [string, ...string[]];
  urlVariables: [string, ...string[]];
  defaultUrl?: string;
  /** Makes a base URL of the address that people know the server by. */
  completeUrl?(url: string): string;
  /** With "default", only the default address needs a key: a server elsewhere may need none. */
  needsKey: "always" | "default" | "never";
  /** One of these must be set too. */
  scopeVariables?: string[];
  /** A header that carries the key, beside `Authorization`. */
  keyHeader?: string;
  /** The limit on a reply's tokens where none is given, for a server whose own is very low. */
  defaultOutputTokens?: number;
  /** Its spelling of a thinking budget in Chat Completions, which has none of its own. */
  thinkingFields?(tokens: number): Body;
  /** True for a router that passes the marks of Anthropic's cache on to Claude. */
  forwardsCacheMarks?: boolean;
  /** Its id in the price library. */
  priceId?: string;
  isFree?: boolean;
}

const OPENAI_COMPATIBLE = {
  load: () => import("./transport/openai.js"),
  apis: ["chat", "responses"],
  defaultTemperature: 0,
  needsKey: "default",
} satisfies Partial<Provider>;

const PROVIDERS: Record<string, Provider> = {
  openai: {
    ...OPENAI_COMPATIBLE,
    defaultModel: "gpt-4.1",
    keyVariables: ["OPENAI_API_KEY"],
    urlVariables: ["OPENAI_BASE_URL", "OPENAI_API_BASE"],
    defaultUrl: "https://api.openai.com/v1",
  },
  anthropic: {
    load: () => import("./transport/anthropic.js"),
    apis: ["messages"],
    defaultModel: "claude-sonnet-5-5",
    defaultTemperature: null,
    keyVariables: ["ANTHROPIC_API_KEY"],
    urlVariables: ["ANTHROPIC_BASE_URL"],
    defaultUrl: "https://api.anthropic.com",
    completeUrl: (url) => url.replace(/\/v1$/, ""),
    needsKey: "default",
    priceId: "anthropic",
  },
  azure: {
    ...OPENAI_COMPATIBLE,
    defaultModel: "gpt-4.1",
    modelVariables: ["AZURE_OPENAI_DEPLOYMENT_NAME", "AZURE_OPENAI_DEPLOYMENT"],
    keyVariables: ["AZURE_OPENAI_API_KEY"],
    urlVariables: ["AZURE_OPENAI_ENDPOINT"],
    completeUrl: (url) =>
      /\/(v1|deployments\/.+)$/.test(url) ? url : `${url.replace(/\/openai$/, "")}/openai/v1`,
    needsKey: "always",
    keyHeader: "api-key",
    priceId: "azure",
  },
  gemini: {
    ...OPENAI_COMPATIBLE,
    apis: ["chat"],
    defaultModel: "gemini-3.8-flash",
    keyVariables: ["GEMINI_API_KEY", "GOOGLE_API_KEY"],
    urlVariables: ["GEMINI_BASE_URL"],
    defaultUrl: "https://generativelanguage.googleapis.com/v1beta/openai",
    thinkingFields: (thinking_budget) => ({ extra_body: { google: { thinking_config: { thinking_budget } } } }),
    priceId: "google",
  },
  openrouter: {
    ...OPENAI_COMPATIBLE,
    defaultModel: "openai/gpt-4.1",
    keyVariables: ["OPENROUTER_API_KEY"],
    urlVariables: ["OPENROUTER_BASE_URL"],
    defaultUrl: "https://openrouter.ai/api/v1",
    thinkingFields: (max_tokens) => ({ reasoning: { max_tokens } }),
    forwardsCacheMarks: true,
    priceId: "openrouter",
  },
  groq: {
    ...OPENAI_COMPATIBLE,
    defaultModel: "openai/gpt-oss-120b",
    keyVariables: ["GROQ_API_KEY"],
    urlVariables: ["GROQ_BASE_URL"],
    defaultUrl: "https://api.groq.com/openai/v1",
    // Groq's own SDK takes the bare host in this variable.
    completeUrl: (url) => (url.endsWith("/v1") ? url : `${url}/openai/v1`),
    priceId: "groq",
  },
  ollama: {
    load: () => import("./transport/ollama.js"),
    apis: ["ollama"],
    defaultModel: "llama3.1:8b",
    defaultTemperature: 0,
    keyVariables: ["OLLAMA_API_KEY"],
    urlVariables: ["OLLAMA_BASE_URL", "OLLAMA_HOST"],
    defaultUrl: "http://127.0.0.1:11434",
    needsKey: "never",
    isFree: true,
  },
  litellm: {
    ...OPENAI_COMPATIBLE,
    defaultModel: "GCP/gemini-2.0-flash",
    keyVariables: ["LITELLM_API_KEY"],
    urlVariables: ["LITELLM_BASE_URL"],
    needsKey: "never",
    forwardsCacheMarks: true,
    thinkingFields: (budget_tokens) => ({ thinking: { type: "enabled", budget_tokens } }),
  },
  watsonx: {
    ...OPENAI_COMPATIBLE,
    load: () => import("./transport/watsonx.js"),
    apis: ["chat"],
    defaultModel: "openai/gpt-oss-120b",
    keyVariables: ["WATSONX_APIKEY"],
    urlVariables: ["WATSONX_URL"],
    defaultUrl: "https://us-south.ml.cloud.ibm.com",
    needsKey: "always",
    scopeVariables: ["WATSONX_PROJECT_ID", "WATSONX_SPACE_ID"],
    defaultOutputTokens: 4096,
  },
  rits: {
    ...OPENAI_COMPATIBLE,
    load: () => import("./transport/rits.js"),
    apis: ["chat"],
    defaultModel: "llama-3-3-70b-instruct",
    keyVariables: ["RITS_API_KEY"],
    urlVariables: ["RITS_BASE_URL"],
    defaultUrl: "https://inference-3scale-apicast-production.apps.rits.fmaas.res.ibm.com",
    keyHeader: "RITS_API_KEY",
    isFree: true,
  },
};

export const PROVIDER_NAMES: string[] = Object.keys(PROVIDERS);

export function providerNamed(name: string): Provider {
  if (isProvider(name)) return PROVIDERS[name] as Provider;
  throw new InputError(
    `There is no provider "${name}".`,
    `${suggest(name, PROVIDER_NAMES)} For any OpenAI-compatible server, use openai with --base-url.`,
  );
}

export const firstSet = (variables: string[] = []): string | undefined =>
  variables.map((name) => process.env[name]).find(Boolean);

export const isProvider = (name: string | undefined): name is string => Object.hasOwn(PROVIDERS, name ?? "");

export function defaultModelOf(name: string): string {
  const provider = providerNamed(name);
  return firstSet(provider.modelVariables) ?? provider.defaultModel;
}
