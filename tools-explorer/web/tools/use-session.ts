import { useEffect, useState } from "preact/hooks";
import type { Workbench } from "../../api.js";
import type { Chosen, Place } from "../domain-picker.js";
import { type Action, send, useAction } from "../requests.js";

/** Which tools are meant. `uuid` is the task whose state or table they start from. */
export type Target = Place & { uuid?: string };

export interface Session {
  bench?: Workbench;
  opening: Action;
  startOver(): void;
  call(tool: string, args: string): Promise<void>;
}

/** A session may hold processes. If this request is lost, the server ends it when newer ones need its place. */
function close(session: string): void {
  send("POST", "/api/session/close", { session }, { keepalive: true }).catch(() => undefined);
}

/** A session on the server, for as long as the component lives. Give that a key, so that a new target gets a new one. */
export function useSession(target: Target, { hasEffects }: Chosen): Session {
  const [bench, setBench] = useState<Workbench>();
  const opening = useAction();
  const startOver = (): void => {
    if (!opening.isBusy) opening.run(async () => setBench(await send("POST", "/api/session", target)));
  };
  // Following a link must not reset or write to anything that lasts.
  useEffect(() => (hasEffects ? undefined : startOver()), []);
  useEffect(() => {
    if (!bench) return undefined;
    const leave = (): void => close(bench.id);
    addEventListener("pagehide", leave);
    return () => {
      removeEventListener("pagehide", leave);
      leave();
    };
  }, [bench?.id]);
  const call = async (tool: string, args: string): Promise<void> => {
    const next = await send<Workbench>("POST", "/api/session/call", { session: bench?.id, tool, args });
    setBench((current) => (current?.id === next.id ? next : current));
  };
  return { bench, opening, startOver, call };
}
