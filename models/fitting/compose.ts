// Builds the body that is sent, from a request, the model's settings and what the server is known to need.
import { HarnessFault } from "../../util/errors.js";
import type { ApiName } from "../api-name.js";
import { APIS } from "../apis/apis.js";
import { withCachedInstructions } from "../apis/chat-completions.js";
import type { ChatModel, ChatRequest } from "../chat.js";
import { type Body, defined, merged, numberOf } from "../loose-json.js";
import type { Provider } from "../providers.js";
import type { Sent } from "../reading/read-reply.js";
import type { Adaptation } from "./adaptation.js";
import { renamed } from "./output-limit.js";

export interface Target extends Pick<ChatModel, "model" | "temperature" | "settings"> {
  provider: Provider;
  /** OpenAI has renamed `max_tokens`, and other servers with its API have not all followed. */
  isOpenAiItself: boolean;
}

export interface Composed extends Sent {
  /** The adaptations that changed it. */
  applied: Adaptation[];
}

export async function compose(
  given: ChatRequest,
  target: Target,
  adaptations: Adaptation[],
): Promise<Composed> {
  const { settings } = target;
  const applied: Adaptation[] = [];
  let name = firstApi(given, target);
  for (const adaptation of adaptations) {
    if (adaptation.api !== name || !adaptation.switchTo) continue;
    name = adaptation.switchTo;
    applied.push(adaptation);
  }
  const own = adaptations.filter((adaptation) => adaptation.api === name);
  let request = given;
  for (const adaptation of own) {
    const edited = await editRequest(request, adaptation);
    if (edited !== request) applied.push(adaptation);
    request = edited;
  }
  const isUnlimited = settings.maxOutputTokens === undefined && request.outputLimit === undefined;
  const raised = isUnlimited ? own.findLast(({ defaultLimit }) => defaultLimit) : undefined;
  if (raised) applied.push(raised);
  let body = limited(written(request, name, target), request, name, target, raised?.defaultLimit);
  body = merged(body, settings.extraBody ?? {});
  for (const adaptation of own) {
    const edited = adaptation.editBody?.(body) ?? body;
    if (edited !== body) applied.push(adaptation);
    body = edited;
  }
  if (name === "responses" && settings.modelSeed !== undefined)
    applied.push({ api: name, note: "left out seed" });
  return { api: APIS[name], body, request, applied, repairsCalls: settings.repairCalls !== false };
}

function firstApi({ native }: ChatRequest, { settings, provider }: Target): ApiName {
  return settings.api ?? (native && provider.apis.includes(native.api) ? native.api : provider.apis[0]);
}

async function editRequest(request: ChatRequest, adaptation: Adaptation): Promise<ChatRequest> {
  const { maxTools = Infinity } = adaptation;
  if (request.fewerTools && (request.tools?.length ?? 0) > maxTools)
    return { ...request, tools: await request.fewerTools(maxTools) };
  return adaptation.editRequest?.(request) ?? request;
}

function written(
  request: ChatRequest,
  name: ApiName,
  { model, temperature, settings, provider }: Target,
): Body {
  const { native } = request;
  const api = APIS[name];
  const passed = native?.api === name ? native.body : undefined;
  if (!passed && native?.untranslatable) {
    throw new HarnessFault(
      `The gateway cannot translate ${native.untranslatable} for this provider. Leave it out of the agent, or choose a provider that speaks the agent's API.`,
      { fatal: true },
    );
  }
  const chosen = defined({
    temperature: temperature ?? undefined,
    seed: settings.modelSeed,
    reasoningEffort: settings.reasoningEffort,
    thinkingBudget: settings.thinkingBudget,
  });
  const tuning = {
    ...(passed ? {} : request.sampling),
    ...chosen,
    provider,
    contextWindow: settings.contextWindow,
  };
  const body = api.tune(api.mend(passed ?? { model, ...api.write(request) }), tuning);
  const isRoutedClaude = provider.forwardsCacheMarks && name === "chat" && /claude/i.test(model);
  return isRoutedClaude && !passed && body.tools ? withCachedInstructions(body) : body;
}

function limited(body: Body, request: ChatRequest, name: ApiName, target: Target, raised?: number): Body {
  const { settings, provider } = target;
  const api = APIS[name];
  const wanted = Math.min(settings.maxOutputTokens ?? Infinity, request.outputLimit ?? Infinity);
  const required = api.requiredLimit && api.requiredLimit + (settings.thinkingBudget ?? 0);
  const usual = wanted < Infinity ? wanted : (required ?? raised ?? provider.defaultOutputTokens ?? Infinity);
  const limit = Math.min(usual, budgetLimit(request, body));
  if (limit === Infinity || limit === api.limitOf(body)) return body;
  // The caller's own field goes, since a server may not know it.
  const withLimit = api.withLimit(api.withLimit(body, undefined), limit);
  return target.isOpenAiItself ? renamed(withLimit, "max_tokens", "max_completion_tokens") : withLimit;
}

/** What the budgets leave for each of the `n` replies that a request asks for. */
export function budgetLimit({ maxOutputTokens = Infinity }: ChatRequest, body: Body): number {
  return Math.max(1, Math.floor(maxOutputTokens / (numberOf(body.n) || 1)));
}
