// What to change in a request that a server has refused, the surest remedy first.
import type { ApiName } from "../api-name.js";
import { recordsOf } from "../loose-json.js";
import { firstNumber, type Problem } from "../reading/problem.js";
import type { Sent } from "../reading/read-reply.js";
import type { Adaptation } from "./adaptation.js";
import { withFittingLimit, withHalfLimit, withinWindow, withLessLimit } from "./output-limit.js";
import { withoutRefusedParameter, withoutSchema } from "./refused-parameters.js";
import { withCallsAsText, withoutSystemRole } from "./rewritten-history.js";

export interface Leeway {
  /** The APIs that the server may have, and that this request has not tried. */
  otherApis: ApiName[];
  /** The run's own limit on a reply's tokens. */
  maxOutputTokens?: number;
  /** The tokens at which the server has cut this reply. */
  cutAt?: number;
}

const API_TITLES: Record<string, string> = { chat: "Chat Completions", responses: "the Responses API" };
const WANTS_RESPONSES =
  /\/responses\b|responses api|not a chat model|not accessible via|(operation is unsupported|operation does not work)|(?=.*\btools\b)reasoning_effort.*\bnone\b|tools.*reasoning_effort/is;
const TOOL_CAP =
  /maximum length (\d+)|maximum number of (?:items|tools) is (\d+)|at most (\d+) (?:function|tool)|the maximum is (\d+)|<=(\d+) items/i;

/** Each is tried in turn, until one has not been tried yet. */
export function findAdaptations(problem: Problem, sent: Sent, leeway: Leeway): Adaptation[] {
  const isRejected = problem.kind === "rejected";
  const isOverflow = problem.kind === "overflow";
  const found = [
    withOtherApi(problem, sent, leeway),
    isRejected && withFewerTools(problem, sent),
    withFittingLimit(problem, sent),
    isRejected && withStreaming(problem, sent),
    isRejected && withoutSystemRole(problem, sent),
    isRejected && withoutRefusedParameter(problem, sent),
    (isRejected || isOverflow) && withHalfLimit(sent, leeway.cutAt ?? Infinity),
    isOverflow && withinWindow(problem, sent),
    isRejected && withCallsAsText(sent),
    isRejected && withLessLimit(sent, leeway.maxOutputTokens),
    (isRejected || problem.kind === "mistake") && withoutSchema(sent),
  ];
  return found.filter((adaptation) => typeof adaptation === "object");
}

function withOtherApi(
  { kind, codes, message }: Problem,
  { api }: Sent,
  { otherApis }: Leeway,
): Adaptation | undefined {
  const [other] = otherApis;
  if (!other || !["missing", "rejected", "no_tools"].includes(kind)) return undefined;
  const isAboutModel =
    codes.some((code) => /model|deployment/.test(code)) || /model.*(not exist|not found)/i.test(message);
  const isAboutItem = /\b(item|response) with id\b/i.test(message);
  const lacksRoute = kind === "missing" && !isAboutModel && !isAboutItem;
  const isNamed =
    other === "responses"
      ? WANTS_RESPONSES.test(message)
      : /not support.*responses|chat\/completions/i.test(message);
  return lacksRoute || isNamed
    ? { api: api.name, note: `used ${API_TITLES[other]}`, switchTo: other }
    : undefined;
}

function withFewerTools(problem: Problem, { api, body, request }: Sent): Adaptation | undefined {
  const maxTools = toolCapIn(problem);
  if (!maxTools || !request.fewerTools || maxTools >= recordsOf(body.tools).length) return undefined;
  return { api: api.name, note: `offered only the best ${maxTools} tools`, maxTools };
}

export function toolCapIn({ message, parameters }: Problem): number | undefined {
  const isAboutTools =
    parameters.includes("tools") || /\btools\b(?![[.]\d)|function declarations/.test(message);
  return isAboutTools ? firstNumber(TOOL_CAP, message) || undefined : undefined;
}

/** Some reasoning models are served only as streams. */
function withStreaming({ message }: Problem, { api, body }: Sent): Adaptation | undefined {
  const isWanted = /only supports? stream|stream(ing)?['"`]? (must be (set to )?true|is required)/i.test(
    message,
  );
  if (body.stream || api.name === "ollama" || !isWanted) return undefined;
  const usage = api.name === "chat" ? { stream_options: { include_usage: true } } : {};
  return {
    api: api.name,
    note: "asked for a stream",
    editBody: (given) => ({ ...given, stream: true, ...usage }),
  };
}
