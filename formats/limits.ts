// What one task may hold, whether it comes from a run or from a submission file.

export const MAX_CALLS_PER_TASK = 1000;
export const MAX_TOOL_NAME_CHARACTERS = 1000;
export const MAX_ARGUMENT_CHARACTERS = 1_000_000;
export const MAX_ANSWER_CHARACTERS = 2_000_000;
/** Of all a task's arguments together, and likewise of its messages. */
export const MAX_TASK_CHARACTERS = 32_000_000;

export const LONG_ANSWER = `The answer is over the limit of ${MAX_ANSWER_CHARACTERS} characters.`;

export const tooManyCalls = (limit: number): string =>
  `The agent went over its limit of ${limit} tool call(s).`;
