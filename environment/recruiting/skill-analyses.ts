// The figures behind the `skills_` tools.
import type { PythonValue } from "../../util/python-json.js";
import type { Analysis, Fields } from "./analysis.js";
import { type Candidate, having, requisitionCount, share } from "./candidates.js";
import { tenths, wholePercent } from "./python-numbers.js";
import { DAY_MS } from "./source-analyses.js";

const NESTING = 15;

const withSkill = (candidates: Candidate[], skill: unknown): Candidate[] =>
  candidates.filter(({ skills }) => skills.includes(skill as string));

/** The share of reviews within the SLA, among candidates with the skill and without it. */
function slaShares(peers: Candidate[], skill: unknown): [number, number] {
  const reviewed = having(peers, "reviewed");
  return [
    share(withSkill(reviewed, skill), "sla_met"),
    share(
      reviewed.filter(({ skills }) => !skills.includes(skill as string)),
      "sla_met",
    ),
  ];
}

function slaImpact(peers: Candidate[], skill: unknown): Fields & { delta: bigint } {
  const [skilled, others] = slaShares(peers, skill).map(wholePercent) as [bigint, bigint];
  return {
    sla_achievement_with_skill: skilled,
    sla_achievement_without_skill: others,
    delta: skilled - others,
  };
}

type Filling = { fill_rate_percentage: number; time_to_fill_days: bigint; candidate_pool_size: bigint };

/** How requisitions were filled that had a candidate with the skill, and those that had none. */
function fillImpact(peers: Candidate[], skill: unknown): { impact: Filling; compared_to_baseline: Filling } {
  const asked = new Set(withSkill(peers, skill).map(({ requisition_id }) => requisition_id));
  const measure = (hasSkill: boolean): Filling => {
    const pool = peers.filter(({ requisition_id }) => asked.has(requisition_id) === hasSkill);
    const hired = having(pool, "hired");
    const days = hired.reduce(
      (sum, { hire_date, applied_at }) => sum + Math.floor((hire_date - applied_at) / DAY_MS),
      0,
    );
    return {
      fill_rate_percentage: tenths((requisitionCount(hired) / (requisitionCount(pool) || 1)) * 100),
      time_to_fill_days: BigInt(Math.trunc(days / (hired.length || 1))),
      candidate_pool_size: BigInt(pool.length),
    };
  };
  return { impact: measure(true), compared_to_baseline: measure(false) };
}

/** Ties stay in the order of first appearance. */
function commonestSkills(peers: Candidate[], most: number): [string, bigint][] {
  const counts = new Map<string, bigint>();
  for (const skill of peers.flatMap(({ skills }) => skills)) counts.set(skill, (counts.get(skill) ?? 0n) + 1n);
  return [...counts].sort(([, left], [, right]) => Number(right - left)).slice(0, most);
}

function correlation(peers: Candidate[], skill: string): string {
  const [skilled, others] = slaShares(peers, skill);
  const gap = skilled - others;
  const degree =
    gap === 0 ? "no" : `${Math.abs(gap) > 0.1 ? "highly" : "slightly"} ${gap < 0 ? "negative" : "positive"}`;
  return `${degree} impact on SLA`;
}

function buried(value: PythonValue, level: number): PythonValue {
  return level === 0
    ? value
    : { level: BigInt(level), metadata: { type: `analysis_layer_${level}` }, data: buried(value, level - 1) };
}

export const SKILL_ANALYSES: Record<string, Analysis> = {
  skill_analysis: {
    run: ({ peers, reply }) =>
      reply("historical_jobs", {
        historical_jobs: BigInt(requisitionCount(peers)),
        historical_skills_with_analysis: commonestSkills(peers, 10).map(([name, skill_occurrence]) => ({
          name,
          skill_occurrence,
          correlation: correlation(peers, name),
        })),
      }),
  },
  skill_impact_fill_rate: {
    run: ({ peers, args, reply }) => reply("impact", fillImpact(peers, args.skill_name)),
  },
  skill_impact_sla: { run: ({ peers, args, reply }) => reply("delta", slaImpact(peers, args.skill_name)) },
  skill_relevance_justification: {
    run: ({ peers, args, reply }) => {
      const sla = slaImpact(peers, args.skill_name);
      const filling = fillImpact(peers, args.skill_name);
      const fillsBetter =
        filling.impact.fill_rate_percentage > filling.compared_to_baseline.fill_rate_percentage * 1.2;
      return reply("is_relevant", {
        is_relevant: sla.delta > 5n || fillsBetter,
        justification: { ...args, ...sla, ...filling },
      });
    },
  },
  successful_posting_criteria: { before: ({ reply }) => reply("criteria") },
  data_sources_used: { run: ({ reply }) => reply("datasets_used") },
  skill_summary: { run: ({ peers }) => [...new Set(peers.flatMap(({ skills }) => skills))].sort().join(", ") },
  model_registry: { run: ({ reply }) => reply("models") },
  skill_lookup: {
    run: ({ peers, args }) => {
      const count = withSkill(peers, args.skill_name).length;
      return {
        ...args,
        occurrence_count: BigInt(count),
        total_candidates: BigInt(peers.length),
        occurrence_rate: tenths((count / peers.length) * 100),
      };
    },
  },
  skill_deep_analysis: {
    run: ({ peers, reply }) =>
      reply("results", {
        nested_skills: commonestSkills(peers, 5).map(([skill, count]) => buried({ skill, count }, NESTING)),
      }),
  },
  analyze_skill_match: {
    run: ({ peers, args, reply }) => {
      const { delta } = slaImpact(peers, args.skill_id);
      const rate = withSkill(peers, args.skill_id).length / peers.length;
      const score = Math.min(100, Math.trunc(rate * 50 + Math.max(0, Number(delta))));
      const recommendation = `${score >= 50 ? "good" : "weak"} match`;
      return reply("match_score", {
        match_score: BigInt(score),
        sla_delta: delta,
        occurrence_rate: tenths(rate * 100),
        recommendation,
      });
    },
  },
};
