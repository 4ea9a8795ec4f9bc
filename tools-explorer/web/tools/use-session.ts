import { useEffect, useState } from "preact/hooks";
import type { ToolCall } from "../../../formats/tools.js";
import type { Step, Workbench } from "../../api.js";
import type { Place } from "../domain-picker.js";
import { type Action, send, useAction } from "../requests.js";

/** Which tools are meant. In capability 1, `uuid` is the task whose table is loaded first. */
export type Target = Place & { uuid?: string };

export interface Session {
  bench?: Workbench;
  opening: Action;
  startOver(): void;
  call(tool: string, args: string): Promise<void>;
}

/** The calls that the person made: the starting table comes without one. */
export const ownCalls = ({ capability }: Target, steps: Step[]): ToolCall[] =>
  steps.slice(capability === 1 ? 1 : 0).map(({ name, arguments: args }) => ({ name, arguments: args }));

/** A session on the server, for as long as the component lives. Give that a key, so that a new target gets a new one. */
export function useSession(target: Target): Session {
  const [bench, setBench] = useState<Workbench>();
  const opening = useAction();
  const startOver = (): void => opening.run(async () => setBench(await send("POST", "/api/session", target)));
  useEffect(startOver, []);
  const call = async (tool: string, args: string): Promise<void> => {
    const next = await send<Workbench>("POST", "/api/session/call", { session: bench?.id, tool, args });
    setBench((current) => (current?.id === next.id ? next : current));
  };
  return { bench, opening, startOver, call };
}
