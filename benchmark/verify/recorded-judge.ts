import { ModelJudge, type Question, type Ruling } from "../../evaluator/model-judge.js";
import { VerdictCache } from "../../evaluator/verdict-cache.js";
import type { Checks, Results, Verdict } from "../../formats/report.js";
import { checksByName } from "../../formats/report.js";
import type { ChatModel } from "../../models/chat.js";
import { fromRecorded } from "../../models/settings.js";

/** The judge that a report names, with its kept replies in place of its model. It sends no request. */
export class RecordedJudge {
  /** True once a verdict was wanted that neither the cache nor the report has. */
  hasGaps = false;
  private readonly cache: VerdictCache;
  private readonly model: ChatModel;

  constructor(
    private readonly record: NonNullable<Results["judge"]>,
    cachePath: string,
  ) {
    this.cache = new VerdictCache(cachePath);
    this.model = {
      provider: record.provider,
      model: record.model,
      temperature: record.temperature ?? null,
      settings: fromRecorded(record.settings),
      complete: () => Promise.reject(new Error("No reply of the judge is on record.")),
    };
  }

  /** The judge of one task. Where the cache has no reply, the verdict among the report's `checks` is taken. */
  forTask(checks: Checks = {}): ModelJudge {
    const { votes, overruled } = this.record;
    const judge = new ModelJudge(this.model, this.cache, { votes, review: overruled !== undefined });
    const fromCache = judge.decide.bind(judge);
    judge.decide = async (question: Question<Ruling>): Promise<Verdict> => {
      const first = question.check ? checksByName(checks)[question.check] : undefined;
      const reported = question.repeat ? first?.repeats?.[question.repeat - 1] : first;
      if (reported?.result === "undecided") return reported;
      const cached = await fromCache(question);
      const isMissing = cached.result === "undecided";
      if (reported?.by === "model" && (isMissing || cached.result === reported.result)) return reported;
      this.hasGaps ||= isMissing;
      return cached;
    };
    return judge;
  }
}
