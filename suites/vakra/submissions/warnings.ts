import type { Task } from "../../../formats/task.js";
import { sample, suggest } from "../../../util/errors.js";
import { limitBroken } from "../scoring/within-limits.js";
import type { ValidRecord } from "./schema.js";

export interface Finding {
  /** The record's position in the file, from 0. */
  record?: number;
  uuid?: string;
  field?: string;
  message: string;
}

/** What a file is compared with. */
export interface Reference {
  tasks: Task[];
  /** Absent where the tools cannot be known ahead of time. */
  isTool?(name: string): boolean;
  toolNames?: string[];
}

/** What passes the schema but would lose points without a word. `records` has a gap for each invalid one. */
export function findWarnings(
  domain: string,
  records: (ValidRecord | undefined)[],
  presentIds: Set<unknown>,
  reference?: Reference,
): Finding[] {
  const warnings: Finding[] = [];
  const tasks = new Map(reference?.tasks.map((task) => [task.uuid, task]));
  const firstSeen = new Map<string, number>();
  records.forEach((record, position) => {
    if (!record) return;
    const { uuid, output } = record;
    const warn = (field: string, message: string): void =>
      void warnings.push({ record: position, uuid, field, message });
    if (firstSeen.has(uuid))
      warn("uuid", `is a duplicate of record ${firstSeen.get(uuid)}; only the last one is scored`);
    else firstSeen.set(uuid, position);
    if (record.domain !== domain)
      warn("domain", `is "${record.domain}", but the file's name has it scored as "${domain}"`);
    if (output.length !== 1)
      warn("output", `has ${output.length} turns; VAKRA's evaluator needs exactly one, the last`);
    if (record.status === "error")
      warn("status", `is "error", so the task earns nothing: ${record.error.slice(0, 120)}`);
    const task = tasks.get(uuid);
    if (reference && !task)
      warn("uuid", "is unknown: no task of the dataset has it, so the record is not scored");
    const last = output.at(-1);
    if (task && last && Number(last.turn_id) !== task.turnId) {
      warn(
        `output[${output.length - 1}].turn_id`,
        `is ${last.turn_id}, but the turn that is scored is ${task.turnId}`,
      );
    }
    output.forEach((turn, turnIndex) => {
      const broken = limitBroken({ answer: turn.answer, calls: turn.sequence.tool_call });
      if (broken) warn(`output[${turnIndex}]`, `is too large, so the task fails here. ${broken.error}`);
      if (broken) return;
      turn.sequence.tool_call.forEach(({ name }, callIndex) => {
        if (reference?.isTool?.(name) !== false) return;
        const field = `output[${turnIndex}].sequence.tool_call[${callIndex}].name`;
        warn(
          field,
          `"${name}" is an unknown tool, and fails on replay. ${suggest(name, reference.toolNames ?? [])}`,
        );
      });
    });
  });
  const missing = [...tasks.keys()].filter((uuid) => !presentIds.has(uuid));
  if (missing.length > 0) {
    warnings.push({
      message: `${missing.length} of ${tasks.size} task(s) are missing, and each scores 0: ${sample(missing)}`,
    });
  }
  return warnings;
}
