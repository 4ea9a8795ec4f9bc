import { tryParseJson } from "../../formats/json.js";
import { answerText } from "../../formats/tasks.js";
import { excerpt } from "../../formats/tools.js";
import {
  type AgentContext,
  type AgentInterface,
  type AgentResponse,
  type Message,
  questionOf,
} from "../agent-interface.js";
import { lexicalScores } from "../tool-search.js";
import { fillArguments } from "./fill-arguments.js";
import { literalsOf } from "./literals.js";

const ATTEMPTS = 3;
const UNUSED_LITERAL_DISCOUNT = 0.6;
const LONGEST_ANSWER = 50_000;

/** Picks tools and arguments by text matching. It uses no model and never sees gold. */
export class BaselineAgent implements AgentInterface {
  async run(input: string | Message[], context: AgentContext): Promise<AgentResponse> {
    const question = questionOf(input);
    const literals = literalsOf(question);
    const tools = await context.tools.list();
    const scores = lexicalScores(question, tools);
    const plans = tools
      .flatMap((tool, position) => {
        const filling = fillArguments(tool, question, literals);
        if (!filling) return [];
        return {
          tool,
          args: filling.args,
          score: (scores[position] ?? 0) * UNUSED_LITERAL_DISCOUNT ** filling.unused,
        };
      })
      .sort((left, right) => right.score - left.score);
    for (const { tool, args } of plans.slice(0, ATTEMPTS)) {
      const result = await context.tools.call(tool.name, args);
      const answer = result.isError ? "" : answerText(tryParseJson(result.text) ?? result.text);
      if (/[\p{L}\p{N}]/u.test(answer.replaceAll("null", "")))
        return { content: excerpt(answer, LONGEST_ANSWER) };
    }
    return { content: "I found nothing." };
  }
}
