import { statSync } from "node:fs";
import { withFaults } from "../../environment/faults.js";
import { contentHash, taskHash } from "../../formats/content-hash.js";
import type { Journal, RecordedCall, RunSettings, TaskEntry } from "../../formats/journal.js";
import { aboutSuite } from "../../formats/suite-key.js";
import type { Task } from "../../formats/task.js";
import type { ToolResult } from "../../formats/tools.js";
import { isHarnessFault, isInputError } from "../../util/errors.js";
import { hashFile } from "../../util/files.js";
import { canonicalJson } from "../../util/json.js";
import { mapInOrder } from "../../util/map-in-order.js";
import { isHiddenFormOf } from "../../util/secrets.js";
import { episodeContextOf, type MountedSuite } from "../mounted-suite.js";
import { journalledResult } from "../recorded-tools.js";
import { Discrepancy, excerpts, Unverifiable } from "./difference.js";

/** Time for the harness to notice that a limit has passed, and to load a starting table. */
const SLACK_SECONDS = 2;

/**
 * Calls are sent again only to a suite that can be replayed.
 * @throws Discrepancy at the first task whose calls, hash or budgets are not as recorded.
 */
export async function checkTasks(journal: Journal, suite: MountedSuite, signal?: AbortSignal): Promise<void> {
  const { settings } = journal.header;
  try {
    for (const domain of settings.domains) {
      const tasks = suite.tasks(domain);
      const check = async (entry: TaskEntry): Promise<Error | undefined> => {
        signal?.throwIfAborted();
        const at = `Task ${entry.uuid} of ${domain}`;
        const task = tasks.get(entry.uuid);
        if (!task) return new Discrepancy(`${at} is in the journal, but not in the dataset.`);
        const isIntact = taskHash(entry) === entry.sha256;
        const replayed = suite.replayable ? await replayProblem(task, entry, suite, settings) : undefined;
        const problem =
          replayed ??
          (isIntact ? budgetProblem(entry, settings) : "its answer, calls or usage no longer match its hash");
        // Where the record is whole, the tools may be others, or may read the clock.
        const Kind = replayed && isIntact ? Unverifiable : Discrepancy;
        return problem ? new Kind(`${at}: ${problem}.`) : undefined;
      };
      for await (const problem of mapInOrder(journal.entries(domain), check, suite.maxConcurrency))
        if (problem) throw problem;
      await suite.closeDomain?.(domain);
    }
  } catch (error) {
    if (!isHarnessFault(error) && !isInputError(error)) throw error;
    throw new Unverifiable(`Its calls cannot be replayed. ${error.message}`);
  } finally {
    await suite.close();
  }
}

/** @throws Discrepancy unless the journal ends with a seal that fits it. */
export function checkSeal(journal: Journal): void {
  const problem = sealProblem(journal);
  if (problem) throw new Discrepancy(problem);
}

/** Whether bytes that the latest seal covers have changed. A journal that was cut off or added to is not edited. */
export function wasEditedAfterSeal({ path, seal, sealedBytes }: Journal): boolean {
  return sealedBytes !== undefined && hashFile(path, sealedBytes.start) !== seal?.journal_sha256;
}

function sealProblem(journal: Journal): string | undefined {
  const { seal } = journal;
  if (!seal || journal.sealedBytes?.end !== statSync(journal.path).size)
    return "The journal does not end with a seal: the run was cut off, or added to. Resume it to seal it.";
  if (contentHash(journal) !== seal.content_sha256)
    return "The content hash differs from the seal's: a setting was changed, or a task was added or removed.";
  if (wasEditedAfterSeal(journal))
    return "The journal was edited after it was sealed, in a message, a model reply or a time.";
  const spent = journal.usage.cost_usd ?? 0;
  const budget = seal.max_cost ?? Infinity;
  return spent > budget + 1e-9 ? `The run cost $${spent}, over its budget of $${budget}.` : undefined;
}

async function replayProblem(
  task: Task,
  { calls, state, outcome }: TaskEntry,
  suite: MountedSuite,
  settings: RunSettings,
): Promise<string | undefined> {
  if ((calls.length === 0 && state === undefined) || outcome === "harness_fault") return undefined;
  const context = episodeContextOf(settings);
  const session = withFaults(await suite.open(task, context), settings.faults, context.seed, task.uuid);
  try {
    for (const [at, { name, arguments: args, result }] of calls.entries()) {
      const live = await session.call(name, args);
      // A call that was still on its way when the task ended has no result to compare.
      if (!result) continue;
      if (isRecordOf(result, live) || isRecordOf(result, firstTextOnly(live))) continue;
      const [was, is] = excerpts(result.text, live.text);
      return `call ${at + 1}, ${name}, is recorded with the result ${was} and now gives ${is}`;
    }
    // Nothing tells whether such a call had its effect before the state was read.
    if (state === undefined || calls.some(({ result }) => !result)) return undefined;
    const recorded = canonicalJson(state);
    const live = canonicalJson(await session.snapshot?.());
    if (recorded === live) return undefined;
    const [was, is] = excerpts(recorded, live);
    return `its end state is recorded as ${was} and is now ${is}`;
  } finally {
    await session.release();
  }
}

function isRecordOf(recorded: NonNullable<RecordedCall["result"]>, result: ToolResult): boolean {
  const { text, is_error, sha256 } = journalledResult(result);
  return recorded.is_error === is_error && recorded.sha256 === sha256 && isHiddenFormOf(recorded.text, text);
}

/** Version 0.1.0 recorded no more of a result than its first text. */
function firstTextOnly(result: ToolResult): ToolResult {
  if (!result.content) return result;
  return { ...result, text: String(result.content.find(({ type }) => type === "text")?.text ?? "") };
}

function budgetProblem(
  { calls, usage, exchanges = [], outcome, duration_s, waited_s = 0 }: TaskEntry,
  settings: RunSettings,
): string | undefined {
  const {
    max_tool_calls = Infinity,
    max_steps = Infinity,
    max_tokens = Infinity,
    allow_models,
    timeout_s,
    tool_timeout_s,
  } = settings;
  if (calls.length > max_tool_calls)
    return `it made ${calls.length} tool calls, over the limit of ${max_tool_calls}`;
  if (exchanges.length > max_steps)
    return `it made ${exchanges.length} model requests, over the limit of ${max_steps}`;
  const stranger = exchanges.find(({ model }) => allow_models && !allow_models.includes(model));
  if (stranger) return `it used the model ${stranger.model}, which was not allowed`;
  if (outcome !== "answered") return undefined;
  if (usage.input_tokens + usage.output_tokens > max_tokens)
    return `it answered after more than the limit of ${max_tokens} tokens`;
  const allowance =
    timeout_s + waited_s + SLACK_SECONDS + (aboutSuite(settings).startsWithTable ? tool_timeout_s : 0);
  return duration_s > allowance
    ? `it answered after ${duration_s} s, over the limit of ${timeout_s} s`
    : undefined;
}
