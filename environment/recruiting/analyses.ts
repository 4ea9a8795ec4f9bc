import type { Analysis } from "./analysis.js";
import { SKILL_ANALYSES } from "./skill-analyses.js";
import { SOURCE_ANALYSES } from "./source-analyses.js";

const prefixed = (prefix: string, analyses: Record<string, Analysis>): [string, Analysis][] =>
  Object.entries(analyses).map(([name, analysis]) => [prefix + name, analysis]);

/** What each recruiting tool computes, by the tool's name. */
export const ANALYSES: Record<string, Analysis> = Object.fromEntries([
  ...prefixed("candidate_source_", SOURCE_ANALYSES),
  ...prefixed("skills_", SKILL_ANALYSES),
]);
