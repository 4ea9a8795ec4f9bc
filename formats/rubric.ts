// The files of rubric grading: samples and a rubric in, grades out, and experts' grades to compare with.
import * as z from "zod";
import { InputError } from "../util/errors.js";
import { checked, readJsonFile, readRecords } from "../util/json-file.js";

const id = z.union([z.string(), z.number()]);

const rubricSchema = z.object({
  name: z.string().default("rubric"),
  dimensions: z
    .array(
      z.object({
        key: z.string().min(1),
        scale: z
          .tuple([z.int(), z.int()])
          .refine(([low, high]) => low < high, "the scale must go from low to high")
          .default([1, 5]),
        description: z.string(),
      }),
    )
    .min(1),
  weights: z.record(z.string(), z.number().nonnegative()).optional(),
  grading_prompt: z.string().default(""),
});

export type Rubric = z.infer<typeof rubricSchema>;

export interface Sample {
  id: string | number;
  input: string;
  output: string;
}

export interface Grade {
  id: string | number;
  /** Null when the judge gave no grade. */
  scores: Record<string, number> | null;
  overall: number | null;
  rationale: string;
  latency_ms: number;
  tokens_used: number;
}

export const DEFAULT_RUBRIC: Rubric = {
  name: "written reply",
  dimensions: [
    {
      key: "accuracy",
      scale: [1, 5],
      description:
        "1: contradicts the input or invents facts. 3: true, but leaves out something that matters. 5: true and whole.",
    },
    {
      key: "clarity",
      scale: [1, 5],
      description:
        "1: the intended reader cannot follow it. 3: clear after a second reading. 5: clear at once.",
    },
    {
      key: "tone",
      scale: [1, 5],
      description: "1: unfit for its reader. 3: usable after editing. 5: ready to send.",
    },
  ],
  weights: { accuracy: 0.4, clarity: 0.4, tone: 0.2 },
  grading_prompt: "",
};

export function readRubric(path: string): Rubric {
  const rubric = checked(rubricSchema, readJsonFile(path), path);
  const keys = rubric.dimensions.map(({ key }) => key);
  const weighted = Object.keys(rubric.weights ?? {});
  const odd =
    rubric.weights && [...keys, ...weighted].find((key) => !keys.includes(key) || !weighted.includes(key));
  if (odd)
    throw new InputError(
      `${path}: "${odd}" is not among both the dimensions and the weights.`,
      "Give each dimension one weight.",
    );
  if (
    new Set(keys).size < keys.length ||
    Object.values(rubric.weights ?? { any: 1 }).every((weight) => weight === 0)
  ) {
    throw new InputError(
      `${path} repeats a dimension, or has only weights of 0.`,
      "Give each dimension once, and some weight.",
    );
  }
  return rubric;
}

export function overallScore({ dimensions, weights }: Rubric, scores: Record<string, number>): number {
  const total = (term: (key: string) => number): number =>
    dimensions.reduce((sum, { key }) => sum + (weights?.[key] ?? 1) * term(key), 0);
  return Math.round((total((key) => scores[key] ?? Number.NaN) / total(() => 1)) * 1000) / 1000;
}

export function readSamples(path: string): Sample[] {
  const schema = z.object({ id, input_ticket: z.unknown(), model_output: z.string() });
  return readRecords(path, schema).map((sample) => ({
    id: sample.id,
    input:
      typeof sample.input_ticket === "string" ? sample.input_ticket : JSON.stringify(sample.input_ticket ?? ""),
    output: sample.model_output,
  }));
}

export type ExpertGrade = { scores?: Record<string, number>; overall?: number };

export function readExpertGrades(path: string): Map<string, ExpertGrade> {
  const schema = z
    .object({ id, scores: z.record(z.string(), z.number()).optional(), overall: z.number().optional() })
    .refine(({ scores, overall }) => scores || overall !== undefined, "a grade needs scores or overall");
  return new Map(readRecords(path, schema).map((grade) => [String(grade.id), grade]));
}
