import { checked } from "../../util/json-file.js";
import type { Gold } from "./tasks.js";
import { initArgumentsSchema, type Universe } from "./universes.js";

const SELECTION_TOOL = /^(select_data_|sort_data_|compute_data_|transform_data_to_|truncate$|get_(?!data$))/;

/** VAKRA's train tasks are not in its list of universes, but their gold opens by describing one. */
export function* universesInGold(gold: Iterable<Gold>, path: string): Generator<[string, Universe]> {
  for (const { uuid, start, calls } of gold) {
    if (!start) continue;
    const server_type = calls.some(({ name }) => SELECTION_TOOL.test(name)) ? "selection" : "slot_filling";
    yield [uuid, { server_type, ...checked(initArgumentsSchema, start.arguments, `${path}, task ${uuid}`) }];
  }
}
