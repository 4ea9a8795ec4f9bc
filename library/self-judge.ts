// `--judge self`: the model of the run judges the run.
import { type JudgeOptions, SELF } from "../evaluator/model-judge.js";
import type { RunHeader } from "../formats/journal.js";
import { firstSet, isProvider, providerNamed } from "../models/providers.js";
import { fromRecorded, type ModelOptions } from "../models/settings.js";
import { InputError } from "../util/errors.js";
import { isLoopbackUrl } from "../util/loopback.js";
import { HIDDEN } from "../util/secrets.js";

/** How the run's model is reached now, where the judging is part of the run. */
export type ModelAccess = Pick<ModelOptions, "baseUrl" | "apiKey" | "extraBody" | "extraHeaders">;

/**
 * The judge with the run's model in place of "self". Any other judge comes back as it is.
 * @throws InputError when the run has no model, or its server or secrets have to be given again.
 */
export function judgeOfRun(
  judge: JudgeOptions | undefined,
  header: RunHeader | undefined,
  access: ModelAccess = {},
): JudgeOptions | undefined {
  if (judge?.provider !== SELF) return judge;
  const { provider, model, model_settings } = header?.settings ?? {};
  if (!header || !provider || !isProvider(provider)) {
    throw new InputError(
      "--judge self needs a run with a model, and this one records none.",
      "Name a judge, such as --judge openai --judge-model gpt-4.1.",
    );
  }
  if (judge.model) throw new InputError("--judge self and --judge-model contradict each other.", "Give one.");
  // Limits on length and the seed were chosen for the agent's work, so only the ways to reach the model are kept.
  const recorded = fromRecorded(model_settings);
  const extraBody = judge.extraBody ?? access.extraBody ?? recorded.extraBody;
  const extraHeaders = judge.extraHeaders ?? access.extraHeaders ?? recorded.extraHeaders;
  if (JSON.stringify([extraBody, extraHeaders]).includes(HIDDEN)) {
    throw new InputError(
      "The run's extra headers or body held a secret, which is not recorded.",
      "Give it again with --judge-extra-header or --judge-extra-body.",
    );
  }
  return {
    ...judge,
    provider,
    model: model ?? undefined,
    baseUrl: judge.baseUrl ?? access.baseUrl ?? recordedAddress(header, provider),
    apiKey: judge.apiKey ?? access.apiKey,
    temperature:
      judge.temperature === undefined && header.settings.temperature === null ? null : judge.temperature,
    api: judge.api ?? recorded.api,
    reasoningEffort: judge.reasoningEffort ?? recorded.reasoningEffort,
    contextWindow: judge.contextWindow ?? recorded.contextWindow,
    extraBody,
    extraHeaders,
  };
}

/** The run may be someone else's, so a key goes to another machine only when the user names it. */
function recordedAddress({ server }: RunHeader, provider: string): string | undefined {
  if (!server || firstSet(providerNamed(provider).urlVariables)) return undefined;
  if (isLoopbackUrl(server) && !server.includes(HIDDEN)) return server;
  throw new InputError(
    `The run's model was served by ${server}, and your key is not sent to an address that only a journal names.`,
    "If you trust that server, give its address with --judge-base-url.",
  );
}
