import type { Command } from "commander";
import { type Calibration, calibrate } from "../../evaluator/calibration/calibrate.js";
import { count, percent, usageText } from "../../formats/figures.js";
import { InputError } from "../../util/errors.js";
import { biasLines, kappaText } from "../agreement-lines.js";
import { addJudgeFlags, type JudgeFlags, judgeOptions, wholeNumber } from "../options.js";
import { print, printJson, printNotice } from "../output.js";

interface Flags extends JudgeFlags {
  modelOnly?: boolean;
  concurrency?: number;
  worst?: number;
  json?: boolean;
}

export function define(command: Command): void {
  addJudgeFlags(command)
    .argument("<file>", "labelled answers, as JSON Lines, JSON or CSV")
    .option("--model-only", "give every row to the model judge, not only those that the rules leave")
    .option("--concurrency <n>", "rows at a time (default: 8)", wholeNumber(1, 1024))
    .option("--worst <n>", "how many disagreements to list (default: 10)", wholeNumber(0))
    .option("--data <dir>", "not needed: the file holds everything")
    .option("--json", "print the figures as JSON")
    .action(async (file: string, flags: Flags) => {
      const judge = judgeOptions(flags);
      if (flags.modelOnly && !judge)
        throw new InputError("--model-only needs a model judge.", "Add --judge-provider.");
      const calibration = await calibrate(file, { ...flags, judge });
      if (flags.json) printJson(calibration);
      else print(describe(calibration));
      if (!calibration.judge_failure) return;
      printNotice(calibration.judge_failure);
      process.exitCode = 1;
    });
}

function describe(calibration: Calibration): string {
  const { n, counts, usage, worst } = calibration;
  const share = (fraction: number | null): string =>
    fraction === null ? "-" : `${(fraction * 100).toFixed(2)}%`;
  const short = (value: unknown): string => JSON.stringify(value).slice(0, 160);
  return [
    `Decided: ${percent(calibration.decided)} of ${count(n)} rows`,
    `Agreement on those: ${share(calibration.agreement)}`,
    `False passes: ${share(calibration.false_pass)} of passes (${counts.false_pass})`,
    `False fails: ${share(calibration.false_fail)} of fails (${counts.false_fail})`,
    `Cohen's kappa: ${kappaText(calibration.kappa, calibration.kappa_interval)}`,
    ...biasLines(calibration.bias),
    `Tokens per item: ${calibration.tokens_per_item.toFixed(0)}${usage ? ` (${usageText(usage)})` : ""}`,
    ...(calibration.judge_adaptations ?? []).map((note) => `To fit the judge's server, Toolgauge ${note}.`),
    ...worst.flatMap(({ source, question, references, answer, result, reason }) => [
      `\nFalse ${result}: ${source}`,
      `  question: ${short(question)}`,
      ...(references ? [`  references: ${short(references)}`] : []),
      `  answer: ${short(answer)}`,
      `  judge: ${reason}`,
    ]),
  ].join("\n");
}
