import type { TaskEntry } from "./journal.js";
import type { Task } from "./task.js";

/** The fields of a journal's entry that say which task it is of. */
export function entryHead(task: Task): Pick<TaskEntry, "type" | "domain" | "uuid" | "turn_id" | "query"> {
  return { type: "task", domain: task.domain, uuid: task.uuid, turn_id: task.turnId, query: task.query };
}
