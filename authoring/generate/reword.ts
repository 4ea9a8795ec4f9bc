import pLimit from "p-limit";
import type { Cell } from "../pipeline/cell.js";
import type { ToolSource } from "../pipeline/domain-source.js";
import type { Draft, DraftTurn } from "../pipeline/draft.js";
import { mentions } from "../pipeline/wording.js";

/** A model, reduced to what rewording needs. */
export interface Writer {
  /** The mark that its text gets. */
  name: string;
  write(instruction: string, text: string): Promise<string>;
}

const REQUESTS_AT_ONCE = 4;
const QUESTION =
  "Reword the user's question as a person would naturally ask it. Keep its meaning and every condition. Copy each quoted text and each number exactly. Do not answer it. Reply with the new question alone.";
const DESCRIPTION =
  "Reword the user's text as the clear description of an API tool. Keep its meaning and every condition. Copy each name in backticks exactly. Reply with the new description alone.";

/** Has a model reword questions and descriptions, and keeps the old text wherever the new one loses or leaks a value. */
export class Reworder {
  readonly counts = { kept: 0, refused: 0 };
  private readonly limit = pLimit(REQUESTS_AT_ONCE);

  constructor(readonly writer: Writer) {}

  async tools(tools: ToolSource[]): Promise<ToolSource[]> {
    const replies = await this.ask(
      DESCRIPTION,
      tools.map(({ description }) => description),
    );
    return tools.map((tool, at) => {
      const description = replies[at] as string;
      const isSound = Object.keys(tool.parameters ?? {}).every((name) => description.includes(`\`${name}\``));
      return this.accepts(tool.description, description, isSound)
        ? { ...tool, description, modelWritten: this.writer.name }
        : tool;
    });
  }

  async drafts(drafts: Draft[]): Promise<Draft[]> {
    const lastOf = ({ turns }: Draft): DraftTurn => turns.at(-1) as DraftTurn;
    const replies = await this.ask(
      QUESTION,
      drafts.map((draft) => lastOf(draft).query),
    );
    const asked = new Set(drafts.map((draft) => lastOf(draft).query.toLowerCase()));
    return drafts.map((draft, at) => {
      const turn = lastOf(draft);
      const query = replies[at] as string;
      if (!this.accepts(turn.query, query, keepsValues(turn, query) && !asked.has(query.toLowerCase())))
        return draft;
      asked.add(query.toLowerCase());
      return { ...draft, turns: draft.turns.with(-1, { ...turn, query }), modelWritten: this.writer.name };
    });
  }

  private async ask(instruction: string, texts: string[]): Promise<string[]> {
    try {
      return await this.limit.map(texts, async (text) => (await this.writer.write(instruction, text)).trim());
    } finally {
      // After a failure, the requests that still wait would only cost money.
      this.limit.clearQueue();
    }
  }

  private accepts(old: string, text: string, isSound: boolean): boolean {
    const isKept = isSound && text !== "" && !text.includes("\n") && text.length <= 2 * old.length + 100;
    this.counts[isKept ? "kept" : "refused"]++;
    return isKept;
  }
}

function keepsValues({ query: old, calls, answer }: DraftTurn, query: string): boolean {
  const args = calls
    .flatMap((call) => Object.entries(call.arguments))
    // The table tools' other arguments name columns and operations, which the model is free to put in other words.
    .flatMap(([name, value]) =>
      calls.some((call) => "data_label" in call.arguments) && name !== "value" ? [] : [value as Cell],
    );
  // A search's argument is a sentence, so the values that it needs are taken from the question.
  const stated = [...old.matchAll(/"([^"]+)"|(?<![\w.])-?\d+(?:\.\d+)?/g)].map((match) => match[1] ?? match[0]);
  const needed = [...stated, ...args.filter((value) => old.includes(String(value)) && mentions(old, value))];
  const secret = [...args, ...(typeof answer === "string" ? [] : answer.flat())].filter(
    (value) => !mentions(old, value),
  );
  return (
    needed.every((value) => query.includes(String(value)) && mentions(query, value)) &&
    !secret.some((value) => mentions(query, value))
  );
}
