// Checks every tool that a suite file names against the servers' lists. A slip there would be blamed on the agent.
import { matchesName, type Policy } from "../../../formats/policy.js";
import type { SuiteFile } from "../../../formats/suite-file/read-suite-file.js";
import type { Step, SuiteTask } from "../../../formats/suite-file/schema.js";
import type { Place } from "../../../formats/suite-file/source.js";
import type { ToolArguments } from "../../../formats/tools.js";
import { InputError, sample, suggest } from "../../../util/errors.js";
import type { MountedTool, ToolTable } from "./tool-table.js";

const MAX_REPORTED = 10;

/** @throws InputError with the line of each mistake. */
export function checkToolNames(file: SuiteFile, table: ToolTable): void {
  const checker = new NameChecker(file, table);
  checker.checkSuite();
  const mistakes = [...checker.mistakes];
  if (mistakes.length === 0) return;
  const more = mistakes.length > MAX_REPORTED ? [`There are ${mistakes.length - MAX_REPORTED} more.`] : [];
  throw new InputError([...mistakes.slice(0, MAX_REPORTED), ...more].join("\n"));
}

const nameOf = ({ definition }: MountedTool): string => definition.name;

class NameChecker {
  /** A set, since an alias repeats its mistake in every task. */
  readonly mistakes = new Set<string>();

  constructor(
    private readonly file: SuiteFile,
    private readonly table: ToolTable,
  ) {}

  checkSuite(): void {
    const { mcpServers, hidden = [], setup, tasks } = this.file.content;
    for (const [server, { reset = [] }] of Object.entries(mcpServers)) this.checkReset(server, reset);
    for (const [position, pattern] of hidden.entries())
      this.checkPattern(["hidden", position], pattern, hidden, this.table.all);
    if (this.table.visible.length === 0)
      this.note([hidden.length > 0 ? "hidden" : "mcpServers"], "the agent would have no tool. Leave it one.");
    this.checkSteps(["setup"], setup);
    for (const [position, task] of tasks.entries()) this.checkTask(["tasks", position], task);
  }

  private checkReset(server: string, steps: Step[]): void {
    const names = this.table.all.filter((tool) => tool.server === server).map(({ ownName }) => ownName);
    for (const [position, step] of steps.entries()) {
      const place = ["mcpServers", server, "reset", position];
      const tool = this.table.findOn(server, step.call);
      if (tool) this.checkArguments(place, tool, step.arguments, true);
      else
        this.note([...place, "call"], `"${server}" has no tool "${step.call}". ${suggest(step.call, names)}`);
    }
  }

  private checkTask(place: Place, { setup, solution, expect }: SuiteTask): void {
    this.checkSteps([...place, "setup"], setup);
    this.checkSteps([...place, "expect", "state"], expect.state);
    this.checkSteps([...place, "solution"], solution);
    for (const [position, { call }] of (solution ?? []).entries())
      this.checkAgentMayCall([...place, "solution", position, "call"], call, expect.policy);
    for (const [position, call] of (expect.calls ?? []).entries()) {
      const callPlace = [...place, "expect", "calls", position];
      const tool = this.find([...callPlace, "name"], call.name);
      if (tool) this.checkArguments(callPlace, tool, call.arguments, false);
      this.checkAgentMayCall([...callPlace, "name"], call.name, expect.policy);
    }
    if (expect.policy) this.checkPolicy([...place, "expect", "policy"], expect.policy);
  }

  private checkSteps(place: Place, steps: Step[] = []): void {
    for (const [position, step] of steps.entries()) {
      const tool = this.find([...place, position, "call"], step.call);
      if (tool) this.checkArguments([...place, position], tool, step.arguments, true);
    }
  }

  private checkAgentMayCall(place: Place, name: string, { allow, forbid = [] }: Policy = {}): void {
    const tool = this.table.find(name);
    const isThis = (pattern: string): boolean => matchesName(pattern, name);
    if (tool?.isHidden) this.note(place, `the agent cannot call ${name}. Take it out of \`hidden\`.`);
    else if (tool && (forbid.some(isThis) || allow?.some(isThis) === false))
      this.note(place, `the task's policy rules out ${name}, so no agent could pass. Change one of them.`);
  }

  private checkPolicy(place: Place, { allow = [], forbid = [], limits = {}, order = [] }: Policy): void {
    const visible = this.table.all.filter(({ isHidden }) => !isHidden);
    const check = (rule: Place, pattern: string, siblings: string[]): void =>
      this.checkPattern([...place, ...rule], pattern, siblings, visible);
    for (const [position, name] of allow.entries()) check(["allow", position], name, allow);
    for (const [position, name] of forbid.entries()) check(["forbid", position], name, forbid);
    for (const name of Object.keys(limits)) check(["limits", name], name, Object.keys(limits));
    for (const [position, pair] of order.entries())
      for (const name of pair) check(["order", position], name, order.flat());
  }

  /** `siblings` are the patterns of the same list, and `tools` those that it is about. */
  private checkPattern(place: Place, pattern: string, siblings: string[], tools: MountedTool[]): void {
    const missed = tools.filter(
      (tool) =>
        matchesName(pattern, tool.ownName) && !siblings.some((other) => matchesName(other, nameOf(tool))),
    );
    const isMatched = (tool: MountedTool): boolean => matchesName(pattern, nameOf(tool));
    if (missed.length > 0)
      this.note(
        place,
        `"${pattern}" misses ${sample(missed.map(nameOf))}, which got a prefix. Write "*__${pattern}" for those.`,
      );
    else if (!this.table.all.some(isMatched))
      this.note(place, `"${pattern}" matches no tool. ${suggest(pattern, tools.map(nameOf))}`);
    else if (!tools.some(isMatched))
      this.note(place, `"${pattern}" matches only hidden tools, which no agent can call. Remove it.`);
  }

  private find(place: Place, name: string): MountedTool | undefined {
    const tool = this.table.find(name);
    if (tool) return tool;
    const prefixed = this.table.renamed.filter(({ ownName }) => ownName === name).map(nameOf);
    if (prefixed.length > 0)
      this.note(place, `several servers have "${name}". Write ${prefixed.join(" or ")}.`);
    else this.note(place, `there is no tool "${name}". ${suggest(name, this.table.all.map(nameOf))}`);
    return undefined;
  }

  /** Only names are checked, since servers differ in which values they convert. */
  private checkArguments(place: Place, tool: MountedTool, args: ToolArguments, isWhole: boolean): void {
    const { properties, required, additionalProperties, ...rest } = tool.definition.inputSchema;
    const known = Object.keys(properties ?? {});
    const hasOthers = ["patternProperties", "allOf", "anyOf", "oneOf", "$ref"].some((key) => key in rest);
    const isClosed = additionalProperties === false || (additionalProperties === undefined && known.length > 0);
    const stray = isClosed && !hasOthers ? Object.keys(args).find((key) => !known.includes(key)) : undefined;
    const needed = isWhole && Array.isArray(required) ? required : [];
    const missing = needed.find((key) => !Object.hasOwn(args, key) && properties?.[key]?.default === undefined);
    if (stray !== undefined)
      this.note(
        [...place, "arguments", stray],
        `${nameOf(tool)} has no parameter "${stray}". ${suggest(stray, known)}`,
      );
    else if (missing !== undefined)
      this.note([...place, "arguments"], `${nameOf(tool)} needs the argument "${missing}". Add it.`);
  }

  private note(place: Place, mistake: string): void {
    this.mistakes.add(`${this.file.source.where(place)}: ${mistake}`);
  }
}
