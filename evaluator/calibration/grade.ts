import type { Interval } from "../../formats/report.js";
import { type ExpertGrade, type Grade, overallScore, type Rubric, type Sample } from "../../formats/rubric.js";
import { excerpt } from "../../formats/tools.js";
import { noUsage } from "../../formats/usage.js";
import { messageOf } from "../../util/errors.js";
import { findJsonObjects, isRecord } from "../../util/json.js";
import { MATERIAL_IS_DATA } from "../judge-questions.js";
import type { ModelJudge, Question } from "../model-judge.js";
import { kappa, kappaInterval, type Pair, power } from "../statistics/agreement.js";
import { type Biases, biasesOf } from "./bias.js";

type Marks = { scores: Record<string, number>; rationale: string };

const MAX_GRADED_CHARACTERS = 40_000;
const SAMPLES_PER_GROUP = 30;

function gradingQuestion(rubric: Rubric, { input, output }: Sample): Question<Marks> {
  const { dimensions } = rubric;
  const closed = (properties: Record<string, unknown>): Record<string, unknown> => ({
    type: "object",
    properties,
    required: Object.keys(properties),
    additionalProperties: false,
  });
  const instructions = [
    'You grade "output", which was written from "input". Give each dimension one whole number on its scale.',
    ...dimensions.map(({ key, scale, description }) => `- ${key} (${scale.join(" to ")}): ${description}`),
    "Length, formality and hedging count only where a dimension says so.",
    rubric.grading_prompt,
    MATERIAL_IS_DATA,
    'Reply with one JSON object and nothing else: {"rationale": "<what would raise the lowest score>", "scores": {"<dimension>": <number>}}',
  ];
  return {
    messages: [
      { role: "system", content: instructions.filter(Boolean).join("\n") },
      {
        role: "user",
        content: JSON.stringify(
          { input: excerpt(input, MAX_GRADED_CHARACTERS), output: excerpt(output, MAX_GRADED_CHARACTERS) },
          null,
          1,
        ),
      },
    ],
    replySchema: closed({
      rationale: { type: "string" },
      scores: closed(Object.fromEntries(dimensions.map(({ key }) => [key, { type: "integer" }]))),
    }),
    read: (reply) => {
      const { scores: given, rationale = "" } =
        findJsonObjects(reply).findLast(({ scores }) => isRecord(scores)) ?? {};
      const scores = Object.fromEntries(
        dimensions.map(({ key }) => [key, Number(isRecord(given) ? (given[key] ?? Number.NaN) : Number.NaN)]),
      );
      const fits = dimensions.every(
        ({ key, scale: [low, high] }) =>
          Number.isInteger(scores[key]) && Number(scores[key]) >= low && Number(scores[key]) <= high,
      );
      return fits ? { scores, rationale: String(rationale) } : undefined;
    },
  };
}

/** With several votes, each dimension gets their median. A judge's failure gives no grade, never a low one. */
export async function gradeSample(sample: Sample, rubric: Rubric, judge: ModelJudge): Promise<Grade> {
  const started = performance.now();
  const spent = noUsage();
  let marks: Pick<Grade, "scores" | "overall" | "rationale">;
  try {
    const votes: Marks[] = [];
    for (let vote = 0; vote < judge.votes; vote++)
      votes.push(await judge.ask(gradingQuestion(rubric, sample), vote, spent));
    const median = (key: string): number =>
      votes.map((vote) => vote.scores[key] as number).sort((left, right) => left - right)[
        votes.length >> 1
      ] as number;
    const scores = Object.fromEntries(rubric.dimensions.map(({ key }) => [key, median(key)]));
    const overall = overallScore(rubric, scores);
    const distance = (vote: Marks): number => Math.abs(overallScore(rubric, vote.scores) - overall);
    marks = {
      scores,
      overall,
      rationale: votes.sort((left, right) => distance(left) - distance(right))[0]?.rationale ?? "",
    };
  } catch (error) {
    marks = { scores: null, overall: null, rationale: `The judge gave no grade. ${messageOf(error)}` };
  }
  return {
    id: sample.id,
    ...marks,
    latency_ms: Math.round(performance.now() - started),
    tokens_used: spent.input_tokens + spent.output_tokens,
  };
}

export interface ExpertAgreement {
  n: number;
  /** Quadratically weighted, on the overall score. */
  kappa: number | null;
  kappa_interval: Interval | null;
  kappa_by_dimension: Record<string, number | null>;
  /** The chance that 30 good and 30 mediocre samples, as the experts' median divides them, differ at p < 0.05. */
  power: number | null;
  bias: Biases;
}

export function agreementWithExperts(
  samples: Sample[],
  grades: Grade[],
  experts: Map<string, ExpertGrade>,
  rubric: Rubric,
): ExpertAgreement {
  const both = grades.flatMap(({ id, scores, overall }, at) => {
    const expert = experts.get(String(id));
    const theirs = expert?.overall ?? overallScore(rubric, expert?.scores ?? {});
    return scores && overall !== null && !Number.isNaN(theirs)
      ? { scores, overall, theirs, expert, text: samples[at]?.output ?? "" }
      : [];
  });
  const pairs = both.map(({ overall, theirs }): Pair => [overall, theirs]);
  const ranked = both.map(({ theirs }) => theirs).sort((left, right) => left - right);
  // Where most samples share the lowest grade, the median divides nothing.
  const cut = ranked.slice(ranked.length >> 1).find((grade) => grade > (ranked[0] as number)) ?? Infinity;
  const [good, mediocre] = [true, false].map((isGood) =>
    both.filter(({ theirs }) => theirs >= cut === isGood).map(({ overall }) => overall),
  ) as [number[], number[]];
  const pairsOf = (key: string): Pair[] =>
    both.flatMap(({ scores, expert }): Pair[] =>
      expert?.scores?.[key] === undefined ? [] : [[scores[key] as number, expert.scores[key]]],
    );
  return {
    n: both.length,
    kappa: kappa(pairs),
    kappa_interval: kappaInterval(pairs),
    kappa_by_dimension: Object.fromEntries(rubric.dimensions.map(({ key }) => [key, kappa(pairsOf(key))])),
    power: power(good, mediocre, SAMPLES_PER_GROUP),
    bias: biasesOf(both.map(({ text, overall, theirs }) => ({ text, excess: overall - theirs }))),
  };
}
