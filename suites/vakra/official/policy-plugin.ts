// Runs the user's own policy judge, a Python file written for VAKRA's --policy-judge-path.
import { spawn } from "node:child_process";
import { statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { createInterface } from "node:readline";
import pLimit from "p-limit";
import { fail, pass } from "../../../evaluator/verdict.js";
import { evaluatorName } from "../../../formats/vakra/capabilities.js";
import { unlessAborted } from "../../../util/abort.js";
import { HarnessFault, InputError, messageOf } from "../../../util/errors.js";
import { hashFile } from "../../../util/files.js";
import { redact } from "../../../util/secrets.js";
import type { PolicyCase, PolicyJudge } from "./policy-judge.js";

const LIMIT_SECONDS = 60;

/** One JSON line in, one out. Where VAKRA's `utils.py` is not beside the file, it gets the two names that it needs. */
const BRIDGE = `
import collections, json, os, runpy, sys, types

replies = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)

def answer(work):
    try:
        reply = work()
    except Exception as error:
        reply = {"error": f"{type(error).__name__}: {error}"}
    print(json.dumps(reply), file=replies, flush=True)

def load():
    global plugin
    folder = sys.path[0] = os.path.dirname(sys.argv[1])
    if not os.path.exists(os.path.join(folder, "utils.py")):
        utils = sys.modules["utils"] = types.ModuleType("utils")
        utils.JudgeInput = types.SimpleNamespace
        utils.JudgeOutput = collections.namedtuple("JudgeOutput", "score explanation", defaults=[None])
    names = runpy.run_path(sys.argv[1], run_name="policy_judge")
    found = names.get("PolicyAdherenceJudge") or names.get("PolicyAdheranceJudge")
    if not found:
        return {"error": "it has no class PolicyAdherenceJudge"}
    plugin = found()
    return {}

def decide(line):
    verdict = plugin.judge(inp=types.SimpleNamespace(**json.loads(line)))
    return {"passed": float(verdict.score) != 0, "reason": str(verdict.explanation or "No reason given.")}

answer(load)
for line in sys.stdin.buffer:
    answer(lambda: decide(line))
`;

interface Reply {
  passed?: boolean;
  reason?: string;
  error?: string;
}

/** @throws InputError when the file or Python is missing, or the file cannot be loaded. */
export async function openPolicyPlugin(path: string): Promise<PolicyJudge> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`The policy judge ${path} is not a file.`, 'Name its Python file, or give "builtin".');
  const python = process.env.PYTHON || (process.platform === "win32" ? "python" : "python3");
  const child = spawn(python, ["-B", "-c", BRIDGE, resolve(path)], { stdio: ["pipe", "pipe", "ignore"] });
  let whyGone = "its process ended";
  child.on("error", (error) => {
    whyGone = `${python} cannot be started (${messageOf(error)})`;
  });
  child.stdin.on("error", () => undefined);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const close = (): void => void child.kill("SIGKILL");

  async function nextReply(): Promise<Reply> {
    const line = await unlessAborted(lines.next(), AbortSignal.timeout(LIMIT_SECONDS * 1000));
    if (line && !line.done) return JSON.parse(line.value);
    if (!line) whyGone = `it gave no answer within ${LIMIT_SECONDS} s`;
    // A late reply would be taken for the next task's.
    close();
    return { error: whyGone };
  }

  const { error } = await nextReply();
  if (error) {
    close();
    throw new InputError(
      `The policy judge ${path} cannot be loaded: ${redact(error)}.`,
      'Mend it, set PYTHON to the interpreter that has its packages, or give "builtin".',
    );
  }
  const inTurn = pLimit(1);
  return {
    name: `${basename(path)} ${hashFile(path).slice(0, 12)}`,
    close,
    judge: (task) =>
      inTurn(async () => {
        if (child.killed) throw new HarnessFault(`The policy judge failed: ${whyGone}.`);
        child.stdin.write(`${JSON.stringify(asJudgeInput(task))}\n`);
        const { passed, reason = "", error } = await nextReply();
        if (error) throw new HarnessFault(`The policy judge failed: ${error.slice(0, 400)}.`);
        return (passed ? pass : fail)(redact(reason).slice(0, 400));
      }),
  };
}

function asJudgeInput(task: PolicyCase): object {
  return {
    capability: evaluatorName(4),
    domain: task.domain,
    query: task.gold.query,
    additional_instructions: task.gold.additionalInstructions,
    gt_answer: task.goldAnswer,
    pred_answer: task.answer,
    gt_tool_calls: task.gold.calls,
    pred_tool_calls: task.calls,
    gt_tool_responses: task.goldResponses,
    pred_tool_responses: task.responses,
  };
}
