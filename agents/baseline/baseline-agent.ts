import { isRetrieverIn } from "../../formats/suite-key.js";

import {
  type AgentContext,
  type AgentInterface,
  type AgentResponse,
  type Message,
  questionOf,
} from "../agent-interface.js";
import { type Literals, literalsOf } from "../literals.js";
import { callApis } from "./call-apis.js";
import { queryTable } from "./query-table.js";
import { searchDocuments } from "./search-documents.js";

const ONLY_DOCUMENTS = /retrievers alone|only using document|^use document retrievers/i;
const NO_DOCUMENTS = /retrievers are off limits|do not use document/i;

/** Picks tools and arguments by text matching. It uses no model and never sees gold. */
export class BaselineAgent implements AgentInterface {
  async run(input: string | Message[], context: AgentContext): Promise<AgentResponse> {
    const question = questionOf(input);
    const literals = withDialogue(literalsOf(question), input);
    if (context.initialData)
      return { content: await queryTable(question, literals, context.initialData, context.tools) };
    // It obeys every policy, also one about another topic.
    const policy = context.additionalInstructions;
    const tools = await context.tools.list();
    const apis = ONLY_DOCUMENTS.test(policy)
      ? []
      : tools.filter(({ name }) => !isRetrieverIn(context.task, name));
    const retrievers = NO_DOCUMENTS.test(policy)
      ? []
      : tools.filter(({ name }) => isRetrieverIn(context.task, name));
    const own = retrievers.find(({ name }) => name === `query_${context.task?.domain}`) ?? retrievers[0];
    const called = await callApis(question, literals, apis, context);
    const found =
      own && !called?.isConfident
        ? await searchDocuments(question, literals, own.name, context.tools)
        : undefined;
    return { content: found ?? called?.answer ?? "I found nothing." };
  }
}

/** A follow-up that names nothing is taken to be about the last answer, or else about the last question. */
function withDialogue(literals: Literals, input: string | Message[]): Literals {
  if (typeof input === "string" || literals.texts.length > 0) return literals;
  const earlier = input.slice(0, -1).toReversed();
  const said = earlier.map(({ role, content }) =>
    literalsOf(role === "user" ? content : `it is ${content.slice(0, 500)}`),
  );
  const years = said.flatMap(({ numbers }, at) => (earlier[at]?.role === "user" ? numbers : []));
  return {
    texts: said.find(({ texts }) => texts.length > 0)?.texts ?? [],
    numbers: [...literals.numbers, ...years],
  };
}
