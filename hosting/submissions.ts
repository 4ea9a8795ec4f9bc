import { withSecretsHidden } from "../benchmark/hide-secrets.js";
import type { Status } from "../formats/report.js";
import type { Challenges } from "./challenges.js";
import { ApiError, type SubmissionReply } from "./contract.js";
import type { Instance, InstanceStore } from "./instance-store.js";
import type { Instances } from "./instances.js";
import { settingsOf } from "./run-settings.js";
import type { HostSetup } from "./setup.js";

type Verdict = SubmissionReply["verdict"];

const VERDICTS: Record<Status, Verdict> = { passed: "accepted", failed: "wrong_answer", unscored: "unscored" };

/** The only part of the API that has an attempt scored. A score holds gold, so only one of three words leaves here. */
export class Submissions {
  private readonly scoring = new Map<string, Promise<Verdict>>();

  constructor(
    private readonly store: InstanceStore,
    private readonly challenges: Challenges,
    private readonly instances: Instances,
    private readonly setup: HostSetup,
  ) {}

  async submit(instance: Instance, answer: string): Promise<SubmissionReply> {
    const ended = await this.instances.end(instance, { outcome: "answered", error: "", answer });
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
    const { id, answer, started_ms, stopped_ms } = instance;
    if (answer === null || stopped_ms === null) return null;
    return {
      submission_id: id.replace(/^inst/, "sub"),
      verdict: instance.verdict ?? (await this.scoreOnce(instance)),
      created_at: new Date(stopped_ms).toISOString(),
      solve_duration_sec: (stopped_ms - started_ms) / 1000,
    };
  }

  /** Requests that come while an instance is being scored share that scoring. */
  private scoreOnce(instance: Instance): Promise<Verdict> {
    const { id } = instance;
    const scoring =
      this.scoring.get(id) ??
      this.score(instance)
        .then((verdict) => {
          this.store.setVerdict(id, verdict);
          return verdict;
        })
        .finally(() => this.scoring.delete(id));
    this.scoring.set(id, scoring);
    return scoring;
  }

  private async score(instance: Instance): Promise<Verdict> {
    const challenge = this.challenges.ofInstance(instance);
    if (!challenge || instance.outcome === "harness_fault") return "unscored";
    const { suite, task } = challenge;
    const attempt = { ...withSecretsHidden(this.store.entryOf(instance, task)), tools: null };
    const settings = settingsOf(suite, instance, [task.domain], this.setup);
    const { status, cause, reason } = await suite.score(task, attempt, { judge: this.setup.judge, settings });
    if (cause === "harness_fault") this.setup.warn(`Instance ${instance.id} has no score. ${reason}`);
    return VERDICTS[status];
  }
}
