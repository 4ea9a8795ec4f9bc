import type { AgentInterface } from "../../agents/agent-interface.js";
import { CONTAINS, EQUALS } from "../../formats/suite-file/check-expectation.js";
import type { SuiteTask } from "../../formats/suite-file/schema.js";
import { excerpt, type ToolArguments, type ToolCall } from "../../formats/tools.js";
import { HarnessFault } from "../../util/errors.js";
import { isRecord } from "../../util/json.js";

const MAX_REPORTED_CHARACTERS = 500;

/** The task's `solution`, or else its expected calls. */
export function goldCalls({ solution, expect }: SuiteTask): ToolCall[] {
  if (solution) return solution.map(({ call, arguments: args }) => ({ name: call, arguments: args }));
  return (expect.calls ?? []).map(({ name, arguments: args }) => ({
    name,
    arguments: exampleOf(args) as ToolArguments,
  }));
}

/** A value that meets an expectation: each test gives way to what it looks for. */
function exampleOf(wanted: unknown): unknown {
  if (Array.isArray(wanted)) return wanted.map(exampleOf);
  if (!isRecord(wanted)) return wanted;
  const test = [CONTAINS, EQUALS].find((key) => key in wanted);
  if (test) return wanted[test];
  return Object.fromEntries(Object.entries(wanted).map(([key, value]) => [key, exampleOf(value)]));
}

/** Makes the gold calls and states the expected answer. It checks the suite, and measures nothing. */
export function oracleOf(tasks: ReadonlyMap<string, SuiteTask>): AgentInterface {
  return {
    async run(_input, { task, tools }) {
      const written = tasks.get(task?.uuid ?? "");
      if (!written) throw new HarnessFault("The oracle was given a task that is not in the suite file.");
      // A rubric's judge needs something to read.
      const lines: string[] = [];
      for (const call of goldCalls(written)) {
        const { text } = await tools.call(call.name, call.arguments);
        lines.push(
          `I called ${call.name}, which gave: ${JSON.stringify(excerpt(text, MAX_REPORTED_CHARACTERS))}`,
        );
      }
      return { content: lines.join("\n") || "I called no tool.", value: exampleOf(written.expect.answer) };
    },
  };
}
