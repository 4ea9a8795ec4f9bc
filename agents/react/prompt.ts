import { STATED_ANSWER_INSTRUCTION } from "../../formats/stated-answer.js";
import { excerpt } from "../../formats/tools.js";
import type { ChatMessage } from "../../models/chat.js";
import { HarnessFault } from "../../util/errors.js";
import type { AgentContext, Message } from "../agent-interface.js";

/** The most that the model sees of one tool result or one earlier turn. Scoring uses the whole. */
export const MAX_SHOWN_CHARACTERS = 20_000;

const TASK = `You answer questions from data that only the tools can reach.
Call the tools you need, and take every fact from their results or from the conversation.`;

/** A recorded reply is found by its request, so no version may change. To change the prompt, add one. */
const BRIEFS = [
  `${TASK}
End with a short, direct answer that gives each requested value and no alternatives.
If the tools that you may use cannot supply the answer, reply: I can not answer.`,
  `${TASK}\n${STATED_ANSWER_INSTRUCTION}`,
];

export const LATEST_PROMPT_VERSION = BRIEFS.length;

/** For a call that the model's server could not parse. */
export const MALFORMED_CALL =
  "That tool call was malformed, and was not run. Make it again, with valid JSON arguments.";

/** The messages with which a task starts. */
export function openingMessages(input: string | Message[], context: AgentContext): ChatMessage[] {
  const version = context.promptVersion ?? LATEST_PROMPT_VERSION;
  const brief = BRIEFS[version - 1];
  if (!brief)
    throw new HarnessFault(`The run uses prompt ${version}, which needs a newer Toolgauge.`, { fatal: true });
  const sections = [brief];
  if (context.additionalInstructions) {
    sections.push(`This policy governs your use of tools:\n${context.additionalInstructions}`);
  }
  if (context.initialData) {
    sections.push(
      `The data for this question is already loaded as the table below. Pass a table's handle as data_label.
A tool that makes a table returns its new handle and only the first three values of each column.
${excerpt(JSON.stringify(context.initialData), MAX_SHOWN_CHARACTERS)}`,
    );
  }
  const turns: Message[] = typeof input === "string" ? [{ role: "user", content: input }] : input;
  return [
    { role: "system", content: sections.join("\n\n") },
    ...turns.map(({ role, content }) => ({ role, content: excerpt(content, MAX_SHOWN_CHARACTERS) })),
  ];
}
