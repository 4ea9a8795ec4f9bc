import { aboutSuite } from "../../formats/suite-key.js";
import { answerText } from "../../formats/task.js";
import { excerpt, type ToolArguments, type ToolDefinition } from "../../formats/tools.js";
import { tryParseJson } from "../../util/json.js";
import { searchTerms } from "../../util/words.js";
import type { AgentContext, AgentTools } from "../agent-interface.js";
import type { Literals } from "../literals.js";
import { lexicalScores } from "../tool-search.js";
import { fillArguments } from "./fill-arguments.js";

const ATTEMPTS = 3;
const UNUSED_LITERAL_DISCOUNT = 0.6;
const LONGEST_ANSWER = 50_000;

export interface ApiAnswer {
  answer: string;
  /** Whether every word of the tool's name, but for the thing it looks up, is in the question. */
  isConfident: boolean;
}

/** Calls the best-matching tool. Where tasks have hops, its result then feeds the best match for the words left. */
export async function callApis(
  question: string,
  literals: Literals,
  apis: ToolDefinition[],
  context: AgentContext,
): Promise<ApiAnswer | undefined> {
  const first = await firstThatAnswers(rankedCalls(question, literals, apis), context.tools);
  if (!first) return undefined;
  const asked = searchTerms(question);
  const named = searchTerms(first.tool.name).slice(1);
  const direct = { answer: first.answer, isConfident: named.slice(1).every((term) => asked.includes(term)) };
  if (!context.task || !aboutSuite(context.task).isMultiHop) return direct;
  const rest = asked.filter((term) => !named.includes(term)).join(" ");
  const next = rankedCalls(rest, { numbers: literals.numbers, texts: [first.answer] }, apis).filter(
    ({ tool, args }) => tool !== first.tool && Object.values(args).includes(first.answer),
  );
  const second = await firstThatAnswers(next, context.tools);
  return second ? { answer: second.answer, isConfident: true } : direct;
}

interface Plan {
  tool: ToolDefinition;
  args: ToolArguments;
}

/** The tools whose parameters the literals can fill, best match first. */
export function rankedCalls(text: string, literals: Literals, tools: ToolDefinition[]): Plan[] {
  const scores = lexicalScores(text, tools);
  return tools
    .flatMap((tool, position) => {
      const filling = fillArguments(tool, text, literals);
      return filling
        ? {
            tool,
            args: filling.args,
            score: (scores[position] ?? 0) * UNUSED_LITERAL_DISCOUNT ** filling.unused,
          }
        : [];
    })
    .sort((left, right) => right.score - left.score);
}

async function firstThatAnswers(
  ranked: Plan[],
  tools: AgentTools,
): Promise<{ tool: ToolDefinition; answer: string } | undefined> {
  for (const { tool, args } of ranked.slice(0, ATTEMPTS)) {
    const result = await tools.call(tool.name, args);
    const answer = result.isError ? "" : answerText(tryParseJson(result.text) ?? result.text);
    if (/[\p{L}\p{N}]/u.test(answer.replaceAll("null", "")))
      return { tool, answer: excerpt(answer, LONGEST_ANSWER) };
  }
  return undefined;
}
