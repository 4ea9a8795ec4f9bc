import type { TaskReport } from "../../formats/report.js";
import { aboutSuite, type SuiteKey } from "../../formats/suite-key.js";
import type { ToolArguments } from "../../formats/tools.js";
import { InputError } from "../../util/errors.js";
import type { ExploredTool, Step } from "../api.js";
import { ownCalls } from "../own-calls.js";
import type { SessionTools } from "./explored-suite.js";
import { KeptResult } from "./kept-result.js";

export const MAX_STEPS = 200;

/** One person's session with a suite's tools, and the calls made in it. */
export class Bench {
  readonly steps: Step[] = [];

  constructor(
    private readonly suite: SuiteKey,
    readonly tools: SessionTools,
  ) {}

  /** The tools as an agent is offered them, with the SQL of those that have some. */
  async list(): Promise<ExploredTool[]> {
    const statements = this.tools.statements?.();
    return (await this.tools.list()).map((tool) => ({ ...tool, sql: statements?.get(tool.name) }));
  }

  /** Makes a call, and adds it to the steps. */
  async step(name: string, args: ToolArguments): Promise<{ step: Step; result: KeptResult }> {
    if (this.steps.length >= MAX_STEPS)
      throw new InputError(`A session holds at most ${MAX_STEPS} calls.`, "Start over.");
    const started = performance.now();
    const { text, isError } = await this.tools.call(name, args);
    const duration_ms = performance.now() - started;
    const step: Step = { name, arguments: args, isError, duration_ms, characters: text.length };
    this.steps.push(step);
    const table = await this.tools.tableBehind?.(text);
    step.handle = table?.handle;
    step.columns = table?.columns;
    return { step, result: new KeptResult(text, aboutSuite(this.suite).isRetriever(name), table?.content) };
  }

  score(answer: string): Promise<TaskReport> {
    return this.tools.score(answer, ownCalls(this.suite, this.steps));
  }
}
