import { count } from "../../formats/figures.js";
import { OPENINGS, PIECES, TASKS } from "../../tests/support/long-answers.js";
import { scoreCase } from "../../tests/support/score-case.js";
import { type Figure, timed } from "./measure.js";

const SHORT = 10_000;
const LONG = 100_000;
/** Shorter times are mostly noise. */
const MIN_MS = 20;

export async function benchJudge(): Promise<Figure[]> {
  let worst = { ratio: 0, detail: "" };
  let slowestMs = 0;
  for (const [position, piece] of PIECES.entries()) {
    for (const opening of OPENINGS) {
      const [question, gold, calls] = TASKS[position % TASKS.length] as (typeof TASKS)[number];
      const timeAt = (characters: number): Promise<number> =>
        timed(() => scoreCase(question, gold, opening + piece.repeat(characters / piece.length), calls));
      const shortMs = await timeAt(SHORT);
      const longMs = await timeAt(LONG);
      const ratio = longMs / Math.max(shortMs, MIN_MS);
      slowestMs = Math.max(slowestMs, longMs);
      if (ratio > worst.ratio) worst = { ratio, detail: JSON.stringify(piece) };
    }
  }
  return [
    {
      name: `time to judge ${count(LONG)} characters, of the time for ${count(SHORT)}`,
      value: worst.ratio,
      unit: "x",
      atMost: 20,
      detail: `the worst of ${PIECES.length * OPENINGS.length} repeated patterns, ${worst.detail}; the slowest took ${slowestMs.toFixed(0)} ms`,
    },
  ];
}
