// The command that scores the same run in the same way, with a model judge for what is undecided.

import { ALLOW_CHANGES } from "../../formats/dataset-state.js";
import { isLoopbackUrl } from "../../util/loopback.js";
import { publicUrl } from "../../util/secrets.js";
import { evaluateCommand, shellWord } from "../../util/shell-word.js";
import type { JudgeOptions } from "../model-judge.js";
import type { Flags, RunToScore, Scorer } from "../scorer.js";
import type { ScoringChoices } from "../scoring-choices.js";

/** For a run with no model of its own. */
const USUAL_JUDGE = "openai";

export function settleCommand(scorer: Scorer, run: RunToScore, choices: ScoringChoices): string {
  const flags: Flags = {
    ...scorer.flagsFor(run),
    domain: choices.domains?.join(",") || undefined,
    exclude: choices.exclude,
    output: choices.resultsPath,
    ...judgeFlags(run, choices.judge),
  };
  const words = Object.entries(flags).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}`, String(value)],
  );
  if (choices.judge?.review) words.push("--judge-review");
  if (choices.allowChangedData) words.push(ALLOW_CHANGES);
  return [evaluateCommand(run.folder), ...words.map(shellWord)].join(" ");
}

function judgeFlags({ journal }: RunToScore, judge: JudgeOptions | undefined): Flags {
  if (judge) {
    return {
      judge: judge.provider,
      "judge-model": judge.model,
      "judge-base-url": judge.baseUrl && publicUrl(judge.baseUrl),
      "judge-votes": judge.votes,
    };
  }
  const { settings, server } = journal?.header ?? {};
  if (!settings?.provider) return { judge: USUAL_JUDGE };
  return { judge: "self", "judge-base-url": server && !isLoopbackUrl(server) ? server : undefined };
}
