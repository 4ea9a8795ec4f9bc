// Whether prose gives the gold answer. Two things fail it for sure, a plain statement passes, and the rest is undecided.
import { fail, pass, undecided, type Verdict } from "../verdict.js";
import { judgeAbsence } from "./absence.js";
import { doubtAbout } from "./doubts/doubts.js";
import { judgePasting } from "./pasting.js";
import type { Reading } from "./reading/reading.js";
import { judgeYesOrNo } from "./yes-or-no.js";

export function judgeCorrectness(reading: Reading): Verdict {
  if (reading.answer.trim() === "") return fail("The answer is empty.");
  const settled = judgeYesOrNo(reading) ?? judgePasting(reading) ?? judgeAbsence(reading);
  if (settled) return settled;
  const doubt = doubtAbout(reading);
  return doubt ? undecided(doubt) : pass("The answer plainly gives every gold value.");
}
