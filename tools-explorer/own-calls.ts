import { aboutSuite, type SuiteKey } from "../formats/suite-key.js";
import type { ToolCall } from "../formats/tools.js";
import type { Step } from "./api.js";

/** The calls of a session that the person made. The one that loads a starting table is not theirs. */
export function ownCalls(suite: SuiteKey, steps: Step[]): ToolCall[] {
  const own = aboutSuite(suite).startsWithTable ? steps.slice(1) : steps;
  return own.map(({ name, arguments: args }) => ({ name, arguments: args }));
}
