import { HarnessFault } from "../util/errors.js";
import type { ChatModel } from "./chat.js";
import { resolveEndpoint, toolCapOf } from "./endpoint.js";
import { defaultModelOf, providerNamed } from "./providers.js";
import { checkSettings, type ModelOptions, requireSecrets, settingsIn, toRecorded } from "./settings.js";

/** A provider's model. Only that provider's SDK is loaded. */
export async function createModel(options: ModelOptions): Promise<ChatModel> {
  const model = offlineModel(options);
  const endpoint = resolveEndpoint(options);
  requireSecrets(options);
  // This also has the secrets among the settings hidden from now on.
  toRecorded(options);
  const { connect } = await providerNamed(options.provider).load();
  const { ServedModel } = await import("./served-model.js");
  const served = new ServedModel(endpoint, connect(endpoint), model, options.maxRetries);
  return { ...model, complete: (request) => served.complete(request) };
}

/** A model by name only, for a process that replays recorded replies or hands its tasks to workers. */
export function offlineModel(options: ModelOptions): ChatModel {
  const { provider, model, temperature } = options;
  checkSettings(options);
  return {
    provider,
    model: model ?? defaultModelOf(provider),
    temperature: temperature === undefined ? providerNamed(provider).defaultTemperature : temperature,
    settings: settingsIn(options),
    maxTools: (options.maxTools ?? toolCapOf(options)) || undefined,
    complete: () => Promise.reject(new HarnessFault("This process asks no model.", { fatal: true })),
  };
}
