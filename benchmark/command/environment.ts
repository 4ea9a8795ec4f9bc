import type { AgentContext } from "../../agents/agent-interface.js";
import { providerNamed } from "../../models/providers.js";
import type { ModelOptions } from "../../models/settings.js";
import { looksSecret } from "../../util/secrets.js";

/** Other providers' keys are kept unless the run uses them, since an agent may call those for its own ends. */
const ALWAYS_HIDDEN_PROVIDERS = ["openai", "anthropic", "ollama", "litellm", "watsonx", "rits"];
const HARNESS_SECRETS = [
  "ANTHROPIC_AUTH_TOKEN",
  "API_KEY",
  "JUDGE_API_KEY",
  "EMBEDDING_API_KEY",
  "CHROMA_API_KEY",
  "HF_TOKEN",
  "TOOLGAUGE_TOKEN",
];
const WAYS_TO_GOLD = /^(TOOLGAUGE_(DATA|CACHE)|CAPABILITY_\d_DIR|MCP_DB_ROOT)$/;

/** The user's environment without our keys, under whatever name they stand, and without the way to the gold. */
export function environmentFor(
  mcpUrl: string,
  { gateway, model }: AgentContext,
  chosen: Partial<ModelOptions>,
): NodeJS.ProcessEnv {
  const providers = [...ALWAYS_HIDDEN_PROVIDERS, chosen.provider ?? "openai"].map(providerNamed);
  const hidden = [
    ...HARNESS_SECRETS,
    ...providers.flatMap(({ keyVariables }) => keyVariables),
    ...providers.flatMap(({ urlVariables }) => urlVariables).filter((name) => holdsKey(process.env[name])),
  ];
  const secrets = hidden.flatMap((name) => process.env[name] ?? []).filter(({ length }) => length >= 8);
  const kept = Object.entries(process.env).filter(
    ([name, value = ""]) =>
      !hidden.includes(name) && !WAYS_TO_GOLD.test(name) && !secrets.some((secret) => value.includes(secret)),
  );
  const noProxy = [process.env.no_proxy ?? process.env.NO_PROXY, "127.0.0.1"].filter(Boolean).join(",");
  return {
    ...Object.fromEntries(kept),
    TOOLGAUGE_MCP_URL: mcpUrl,
    OPENAI_BASE_URL: gateway?.url,
    OPENAI_API_BASE: gateway?.url,
    OPENAI_API_KEY: gateway?.key,
    ANTHROPIC_BASE_URL: gateway?.anthropicUrl,
    ANTHROPIC_API_KEY: gateway?.key,
    MODEL_GATEWAY_URL: gateway?.url,
    MODEL_GATEWAY_KEY: gateway?.key,
    NO_PROXY: noProxy,
    no_proxy: noProxy,
    ...(model && { TOOLGAUGE_MODEL: model }),
    ...(chosen.model && { CHAT_MODEL: chosen.model }),
  };
}

function holdsKey(address = ""): boolean {
  return (
    URL.canParse(address) &&
    [...new URL(address).searchParams].some(([name, value]) => looksSecret(name, value))
  );
}
