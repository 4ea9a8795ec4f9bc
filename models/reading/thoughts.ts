// Some servers leave a reasoning model's thoughts in the text. They are never the answer.
import { isRecord, tryParseJson } from "../../util/json.js";

const TAG = "(?:seed:|mm:)?(?:think|thinking|thought|thoughts|reasoning|reason|scratchpad)";

const OPENERS = [
  `<${TAG}>`,
  "\\[THINK\\]",
  "◁think▷",
  "<\\|(?:begin_of_thought|START_THINKING)\\|>",
  "<\\|channel>thought",
  "<\\|channel\\|>analysis",
];
const CLOSERS = [
  `</${TAG}>`,
  "\\[/THINK\\]",
  "◁/think▷",
  "<\\|(?:end_of_thought|END_THINKING)\\|>",
  "<channel\\|>",
  "<\\|channel\\|>final<\\|message\\|>",
];
const MARK = new RegExp(`(${OPENERS.join("|")})|${CLOSERS.join("|")}`, "gi");
const END_TOKENS = /<\|(?:return|end|im_end|eot_id|(?:begin|end)_of_solution)\|>/g;

export interface SplitText {
  answer: string;
  hasThoughts: boolean;
  /** The thought in which the text stops, if it does. */
  unfinished?: string;
}

export function splitThoughts(text: string): SplitText {
  let answer = "";
  let readUpTo = 0;
  let isInside = false;
  for (const { 0: mark, 1: opener, index } of text.matchAll(MARK)) {
    if (opener && isInside) continue;
    if (opener) answer += text.slice(readUpTo, index);
    // A chat template often opens the thought itself, so all before a lone closing mark is thought.
    else if (!isInside) answer = "";
    isInside = Boolean(opener);
    readUpTo = index + mark.length;
  }
  // A JSON reply, such as a verdict, may quote a mark.
  if (readUpTo === 0 || isRecord(tryParseJson(text))) return { answer: text.trim(), hasThoughts: false };
  const rest = text.slice(readUpTo);
  if (isInside) return { answer: answer.trim(), hasThoughts: true, unfinished: rest };
  return { answer: (answer + rest).replace(END_TOKENS, "").trim(), hasThoughts: true };
}
