// A score is one figure only while few of its tasks are undecided.
import type { Interval } from "./report.js";

/** With a larger share undecided, a score is shown as a range. */
const MAX_UNDECIDED_SHARE = 0.02;

export const isUnsettled = (undecided: number, tasks: number): boolean =>
  undecided > MAX_UNDECIDED_SHARE * tasks;

export const overlap = (left: Interval, right: Interval): boolean => left[0] <= right[1] && right[0] <= left[1];
