import type { ModelJudge } from "../evaluator/model-judge.js";
import type { Status } from "../formats/report.js";
import type { Dataset } from "../formats/vakra/dataset.js";
import { toPrediction } from "../formats/vakra/submission.js";
import type { Gold } from "../formats/vakra/tasks.js";
import { withInput } from "../suites/vakra/scoring/predictions.js";
import { Replayer } from "../suites/vakra/scoring/replay.js";
import { scoreTask } from "../suites/vakra/scoring/score-task.js";
import { topicOf } from "../suites/vakra/scoring/topics.js";
import type { RecordFile } from "../util/record-file.js";
import { ApiError, type SubmissionReply } from "./contract.js";
import type { Instance, InstanceStore } from "./instance-store.js";
import type { Instances } from "./instances.js";

type Verdict = SubmissionReply["verdict"];

const VERDICTS: Record<Status, Verdict> = { passed: "accepted", failed: "wrong_answer", unscored: "unscored" };

/** The only part of the API that reads gold. Nothing but one of three words leaves it. */
export class Submissions {
  private readonly gold = new Map<string, RecordFile<Gold> | undefined>();
  private readonly scoring = new Map<string, Promise<Verdict>>();

  constructor(
    private readonly store: InstanceStore,
    private readonly instances: Instances,
    private readonly dataset: Dataset,
    private readonly judge?: ModelJudge,
  ) {}

  async submit({ owner, id }: Instance, answer: string): Promise<SubmissionReply> {
    this.instances.end(id, "answered", "", answer);
    const ended = this.instances.require(owner, id);
    if (ended.answer === answer) return (await this.of(ended)) as SubmissionReply;
    throw new ApiError(
      409,
      ended.answer === null
        ? "This instance has ended and takes no submission. Create a new one."
        : "This instance has its submission, and only the first counts. Create a new one.",
    );
  }

  /** An answer that a restart left without a verdict gets it now. */
  async of(instance: Instance): Promise<SubmissionReply | null> {
    const { id, answer, verdict, started_ms, stopped_ms } = instance;
    if (answer === null || stopped_ms === null) return null;
    if (!verdict && !this.scoring.has(id))
      this.scoring.set(
        id,
        this.score(instance).finally(() => this.scoring.delete(id)),
      );
    return {
      submission_id: id.replace(/^inst/, "sub"),
      verdict: verdict ?? ((await this.scoring.get(id)) as Verdict),
      created_at: new Date(stopped_ms).toISOString(),
      solve_duration_sec: (stopped_ms - started_ms) / 1000,
    };
  }

  private async score(instance: Instance): Promise<Verdict> {
    const { id, capability, domain } = instance;
    const key = `${capability} ${domain}`;
    const task = this.instances.challengeOf(instance)?.task;
    if (!this.gold.has(key)) this.gold.set(key, this.dataset.gold(capability, domain));
    const gold = task && withInput(this.gold.get(key)?.get(task.uuid), task);
    let verdict: Verdict = "unscored";
    if (gold) {
      const prediction = toPrediction({ ...this.store.entryOf(instance, task), tools: null });
      const replayer = new Replayer(this.instances.sessionsOf(capability, domain), task.uuid);
      const scorer = { replayer, judge: this.judge, topic: topicOf(this.dataset, domain) };
      verdict = VERDICTS[(await scoreTask(gold, prediction, scorer)).status];
    }
    this.store.setVerdict(id, verdict);
    return verdict;
  }
}
