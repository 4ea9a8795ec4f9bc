import { existsSync } from "node:fs";
import type { Command } from "commander";
import { agreementWithExperts, gradeSample } from "../../evaluator/calibration/grade.js";
import { createJudge } from "../../evaluator/model-judge.js";
import { percent, usageText } from "../../formats/figures.js";
import { DEFAULT_RUBRIC, type Grade, readExpertGrades, readRubric, readSamples } from "../../formats/rubric.js";
import { InputError } from "../../util/errors.js";
import { mapInOrder } from "../../util/map-in-order.js";
import { writeJsonFile } from "../../util/write-file.js";
import { biasLines, kappaText } from "../agreement-lines.js";
import { addJudgeFlags, type JudgeFlags, judgeOptions } from "../options.js";
import { print, printJson, printNotice } from "../output.js";

interface Flags extends JudgeFlags {
  samples: string;
  rubric: string;
  output: string;
  expertGrades?: string;
  json?: boolean;
}

export function define(command: Command): void {
  addJudgeFlags(command)
    .requiredOption("--samples <file>", "a JSON array of { id, input_ticket, model_output }")
    .option("--rubric <file>", "the rubric; a starting one is written if the file is not there", "rubric.json")
    .option("--output <file>", "where to write the grades", "results.json")
    .option("--expert-grades <file>", "grades to measure agreement, bias and power against")
    .option("--json", "print the summary as JSON")
    .action(grade);
}

async function grade(flags: Flags): Promise<void> {
  const options = judgeOptions(flags);
  if (!options) throw new InputError("Grading needs a model judge.", "Add --judge-provider.");
  const samples = readSamples(flags.samples);
  const judge = await createJudge(options);
  const experts = flags.expertGrades ? readExpertGrades(flags.expertGrades) : undefined;
  if (!existsSync(flags.rubric)) {
    writeJsonFile(flags.rubric, DEFAULT_RUBRIC);
    printNotice(`Wrote a starting rubric to ${flags.rubric}.`);
  }
  const rubric = readRubric(flags.rubric);
  const grades: Grade[] = [];
  for await (const graded of mapInOrder(samples, (sample) => gradeSample(sample, rubric, judge)))
    grades.push(graded);
  writeJsonFile(flags.output, grades);

  const ungraded = grades.filter(({ overall }) => overall === null);
  const agreement = experts && agreementWithExperts(samples, grades, experts, rubric);
  const tokens_per_sample =
    grades.reduce((sum, { tokens_used }) => sum + tokens_used, 0) / (grades.length || 1);
  for (const note of judge.notes()) printNotice(note);
  if (ungraded[0]) printNotice(`${ungraded.length} sample(s) have no grade. ${ungraded[0].rationale}`);
  process.exitCode = ungraded.length > 0 ? 1 : 0;
  if (flags.json)
    return printJson({
      graded: grades.length - ungraded.length,
      ungraded: ungraded.length,
      tokens_per_sample,
      usage: judge.usage,
      ...agreement,
    });
  print(
    `Graded ${grades.length - ungraded.length} of ${grades.length} samples into ${flags.output}\nJudge: ${usageText(judge.usage)}`,
  );
  if (!agreement) return;
  print(
    `Weighted kappa with ${agreement.n} expert grades: ${kappaText(agreement.kappa, agreement.kappa_interval)}`,
  );
  for (const [key, value] of Object.entries(agreement.kappa_by_dimension))
    print(`  ${key}: ${kappaText(value)}`);
  print(
    `Power to tell 30 good samples from 30 mediocre: ${agreement.power === null ? "too few to tell" : percent(agreement.power)}`,
  );
  print(biasLines(agreement.bias).join("\n"));
}
