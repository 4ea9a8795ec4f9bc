// The figures behind the `candidate_source_` tools.
import { parseTypedJson } from "../../util/python-json.js";
import type { Analysis, Fields, Inquiry } from "./analysis.js";
import { bySource, type Candidate, having, requisitionCount, share, tally } from "./candidates.js";
import { scaledTenths, tenths, wholePercent } from "./python-numbers.js";

export const DAY_MS = 86_400_000;
const PAGE_SIZE = 3;
const CALLS_BEFORE_RATE_LIMIT = 3;
const SHARE_OF_CALLS_NOT_FOUND = 0.2;

const size = (items: unknown[]): bigint => BigInt(items.length);
const truncatedPercent = (fraction: number): bigint => BigInt(Math.trunc(fraction * 100));

const perSource = (candidates: Candidate[], measure: (group: Candidate[]) => Fields): Fields[] =>
  bySource(candidates).map(([source_name, group]) => ({ source_name, ...measure(group) }));

const keyedBySource = (
  candidates: Candidate[],
  measure: (group: Candidate[]) => Fields | bigint,
): Map<string, Fields | bigint> =>
  new Map(bySource(candidates).map(([source, group]) => [source, measure(group)]));

const ordered = (rows: Fields[], key: string, direction: 1 | -1): Fields[] =>
  rows.toSorted((left, right) => direction * (Number(left[key]) - Number(right[key])));

const slaRows = (peers: Candidate[]): Fields[] =>
  perSource(having(peers, "reviewed"), (group) => ({ sla_percentage: wholePercent(share(group, "sla_met")) }));

const reviewedFrom = ({ peers, args }: Inquiry): Candidate[] =>
  having(peers, "reviewed").filter(({ source_name }) => source_name === args.source_name);

export const SOURCE_ANALYSES: Record<string, Analysis> = {
  sla_per_source: {
    run: ({ peers, reply }) => reply("metrics", { metrics: ordered(slaRows(peers), "sla_percentage", 1) }),
  },
  total_hires_by_source: {
    run: ({ peers, reply }) => {
      const rows = perSource(having(peers, "hired"), (group) => ({ total_hires: size(group) }));
      return reply("metrics", {
        metrics: ordered(rows, "total_hires", -1),
        total_hires: tally(peers, "hired"),
      });
    },
  },
  candidate_volume_by_source: {
    run: ({ peers, args, reply }) => {
      const chosen = [args.sources ?? []].flat();
      const rows = perSource(peers, (group) => ({
        candidate_volume: size(group),
        percentage: wholePercent(group.length / peers.length),
      }));
      const metrics = ordered(rows, "candidate_volume", -1).filter(
        (row) => chosen.length === 0 || chosen.includes(row.source_name as string),
      );
      return reply("metrics", {
        metrics,
        total_candidate_volume: size(peers),
        "heading.0": args.requisition_id ?? "",
        "heading.1": String(peers.length),
      });
    },
  },
  funnel_conversion_by_source: {
    run: ({ peers, reply }) =>
      reply("metrics", {
        metrics: perSource(peers, (group) => ({
          first_round_review_percentage: scaledTenths(share(group, "reviewed") * 100),
          interview_rate: scaledTenths(share(group, "interviewed") * 100),
          offer_acceptance_rate: scaledTenths(share(group, "offer_extended") * 100),
        })),
      }),
  },
  metadata_and_timeframe: {
    run: ({ peers, reply }) =>
      reply("job_id", { total_requisitions_analysed: BigInt(requisitionCount(peers)) }),
  },
  definitions_and_methodology: {
    run: ({ peers, table, reply }) => {
      const times = peers.map(({ applied_at }) => applied_at).sort((left, right) => left - right);
      const years = Math.floor(((times.at(-1) ?? 0) - (times[0] ?? 0)) / DAY_MS) / 365.25;
      return reply("definitions", {
        "calculation_notes.0": String(table.distinct("requisition_id").length),
        "calculation_notes.1": tenths(years).toFixed(1),
      });
    },
  },
  source_recommendation_summary: {
    run: ({ peers, reply }) =>
      reply("metrics", {
        total_requisitions: BigInt(requisitionCount(peers)),
        metrics: perSource(peers, (group) => ({
          jobs_filled_percentage: truncatedPercent(
            requisitionCount(having(group, "hired")) / requisitionCount(peers),
          ),
          first_round_review_percentage: truncatedPercent(share(group, "reviewed")),
          offer_acceptance_rate: wholePercent(
            having(group, "offer_accepted").length / (having(group, "offer_extended").length || Infinity),
          ),
          total_hires: tally(group, "hired"),
        })),
      }),
  },
  source_sla_score: {
    run: (inquiry) => {
      const reviewed = reviewedFrom(inquiry);
      return reviewed.length > 0
        ? wholePercent(share(reviewed, "sla_met"))
        : inquiry.reply("message", { "message.0": inquiry.args.source_name ?? "" });
    },
  },
  sla_extended: {
    run: (inquiry) => {
      const reviewed = reviewedFrom(inquiry);
      const sla = wholePercent(share(reviewed, "sla_met"));
      return inquiry.reply("sla_percentage", {
        sla_percentage: sla,
        _confidence_interval: [sla - 3n, sla + 3n],
        _sample_size: size(reviewed),
      });
    },
  },
  inactive_sources: {
    run: ({ peers, table }) => {
      const inactive = table
        .distinct("source_name")
        .filter((source) => !peers.some(({ source_name }) => source_name === source));
      return inactive.length > 0 ? inactive.sort() : null;
    },
  },
  candidate_pipeline_status: {
    before: ({ random, reply }) => (random() < SHARE_OF_CALLS_NOT_FOUND ? reply("status_code") : undefined),
    run: ({ peers, reply }) =>
      reply("pipeline", { pipeline: keyedBySource(peers, size), total_candidates: size(peers) }),
  },
  source_sla_check: { run: ({ peers, reply }) => reply("status_code", { metrics: slaRows(peers) }) },
  funnel_status: { before: ({ reply }) => reply("status_code") },
  bulk_source_data: {
    before: ({ callNumber, reply }) =>
      callNumber > CALLS_BEFORE_RATE_LIMIT ? reply("status_code") : undefined,
    run: ({ peers, callNumber, reply }) => {
      const sources = keyedBySource(peers, (group) => ({
        total_candidates: size(group),
        total_hires: tally(group, "hired"),
        reviewed: tally(group, "reviewed"),
      }));
      return reply("sources", { sources, call_number: BigInt(callNumber) });
    },
  },
  source_metrics_lite: {
    run: ({ peers, reply }) =>
      reply("metrics", {
        metrics: bySource(peers).map(([, group]) => ({
          candidate_count: size(group),
          hire_count: tally(group, "hired"),
          sla_met_count: tally(having(group, "reviewed"), "sla_met"),
        })),
      }),
  },
  volume_report: {
    run: ({ peers, reply }) =>
      reply("metrics", {
        total_candidates: String(peers.length),
        metrics: perSource(peers, (group) => ({
          candidate_count: String(group.length),
          hire_count: String(tally(group, "hired")),
          review_rate: `${tenths(share(group, "reviewed") * 100).toFixed(1)}%`,
        })),
      }),
  },
  full_candidate_details: {
    run: ({ table, reply }) => {
      const candidates = [parseTypedJson(table.cannedRecords())].flat();
      const result = reply("candidates").set("total_records", size(candidates)).set("candidates", candidates);
      result.delete("warning");
      return result;
    },
  },
  source_directory: { run: ({ reply }) => reply("sources") },
  requisition_details: {
    run: ({ own, reply }) =>
      reply("department", {
        department: own[0]?.department ?? "",
        seniority_level: own[0]?.seniority_level ?? "",
        total_candidates: size(own),
        sources_used: [...new Set(own.map(({ source_name }) => source_name))],
      }),
  },
  list_all_sources: {
    run: ({ peers, args, reply }) => {
      const sources = bySource(peers).map(([name], index) => ({ name, index: BigInt(index) }));
      const has_more = sources.length > PAGE_SIZE;
      const page = {
        sources: sources.slice(0, PAGE_SIZE),
        total_count: size(sources),
        page_size: BigInt(PAGE_SIZE),
        page: 1n,
      };
      return { ...args, ...page, ...(has_more && Object.fromEntries(reply("next_page"))), has_more };
    },
  },
  batch_metrics: {
    run: ({ peers, reply }) =>
      reply("metrics", {
        metrics: keyedBySource(peers, (group) => ({
          candidates: size(group),
          hires: tally(group, "hired"),
          reviewed: tally(group, "reviewed"),
        })),
      }),
  },
};
