// A suite is someone's code, so what its episodes give is checked before an agent or a journal gets it.

import * as z from "zod";
import type { Episode } from "../../environment/episode.js";
import type { ToolDefinition, ToolResult } from "../../formats/tools.js";
import { HarnessFault, isHarnessFault, messageOf } from "../../util/errors.js";
import { checked } from "../../util/json-file.js";

/** The end state is one part of one line of the journal. */
export const MAX_STATE_CHARACTERS = 10_000_000;

const toolsSchema = z.array(
  z.looseObject({ name: z.string().min(1), description: z.string(), inputSchema: z.looseObject({}) }),
);
const resultSchema = z.looseObject({ text: z.string(), isError: z.boolean() });

/** Whatever a suite's code throws is not the agent's doing, unless it only gave up because the task had ended. */
export async function asHarnessFault<T>(
  what: string,
  action: () => T | Promise<T>,
  ending?: AbortSignal,
): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (isHarnessFault(error)) throw error;
    throw ending?.aborted ? ending.reason : new HarnessFault(`${what}: ${messageOf(error)}`);
  }
}

/** A plain object, so that it can be wrapped by spreading, whose members throw only harness faults. */
export function checkedEpisode(suiteId: string, episode: Episode): Episode {
  const failed = (what: string): string => `The suite ${suiteId} could not ${what}`;
  let known: ToolDefinition[] | undefined;
  const list = async (): Promise<ToolDefinition[]> => {
    const tools = await episode.list();
    if (tools !== known) checked(toolsSchema, tools, "its list");
    known = tools;
    return tools;
  };
  const call: Episode["call"] = async (name, args, signal) => {
    // The journal keeps the arguments, so the suite gets a copy.
    const result = await episode.call(name, structuredClone(args), signal);
    return checked(resultSchema, result, "its result") as ToolResult;
  };
  const snapshot = async (): Promise<unknown> => asStored(await episode.snapshot?.());
  return {
    initialData: episode.initialData,
    mayHang: episode.mayHang,
    isStateless: episode.isStateless,
    readHandle: episode.readHandle?.bind(episode),
    list: () => asHarnessFault(failed("list its tools"), list),
    call: (name, args, signal) => asHarnessFault(failed(`run ${name}`), () => call(name, args, signal), signal),
    snapshot: episode.snapshot && (() => asHarnessFault(failed("read the end state"), snapshot)),
    release: () => asHarnessFault(failed("end the task"), () => episode.release()),
  };
}

/** The value as the journal will give it back. One that JSON would change unseen is refused. */
function asStored(state: unknown): unknown {
  const text = JSON.stringify(state ?? null, (key, value) => {
    const isLost =
      value instanceof Map || value instanceof Set || (typeof value === "number" && !Number.isFinite(value));
    if (!isLost) return value;
    throw new Error(`${key || "it"} is not JSON. Use plain objects, arrays and finite numbers.`);
  });
  if (text.length > MAX_STATE_CHARACTERS) throw new Error(`it has over ${MAX_STATE_CHARACTERS} characters.`);
  return JSON.parse(text);
}
