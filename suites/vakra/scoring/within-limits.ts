import {
  LONG_ANSWER,
  MAX_ANSWER_CHARACTERS,
  MAX_ARGUMENT_CHARACTERS,
  MAX_CALLS_PER_TASK,
  tooManyCalls,
} from "../../../formats/limits.js";
import type { ToolCall } from "../../../formats/tools.js";
import type { Prediction } from "../../../formats/vakra/submission.js";

type Turn = Pick<Prediction["turns"][number], "answer" | "calls">;

/** A file's big numbers are read as text, whose quotes must not push a call that a run took over the limit. */
const isTooLong = ({ arguments: args }: ToolCall): boolean => {
  const text = JSON.stringify(args);
  return (
    text.length > MAX_ARGUMENT_CHARACTERS &&
    text.replace(/"(-?\d{16,})"/g, "$1").length > MAX_ARGUMENT_CHARACTERS
  );
};

/** The first limit of a task that a submitted turn is over. */
export function limitBroken(
  { answer, calls }: Turn,
  maxCalls: number = MAX_CALLS_PER_TASK,
): Pick<Prediction, "outcome" | "error"> | undefined {
  if (calls.length > maxCalls) return { outcome: "tool_call_limit", error: tooManyCalls(maxCalls) };
  if (answer.length > MAX_ANSWER_CHARACTERS) return { outcome: "agent_error", error: LONG_ANSWER };
  if (!calls.some(isTooLong)) return undefined;
  const error = `A call's arguments are over the limit of ${MAX_ARGUMENT_CHARACTERS} characters.`;
  return { outcome: "agent_error", error };
}

/** A submitted record that is over a limit fails, as it would have in a run, and what is too much is not replayed. */
export function withinLimits(prediction: Prediction, maxCalls: number = MAX_CALLS_PER_TASK): Prediction {
  const broken = prediction.turns.map((turn) => limitBroken(turn, maxCalls)).find(Boolean);
  if (!broken) return prediction;
  const turns = prediction.turns.map(({ turnId, calls }) => ({
    turnId,
    answer: "",
    calls: calls.slice(0, maxCalls).filter((call) => !isTooLong(call)),
  }));
  return { ...prediction, ...broken, turns };
}
