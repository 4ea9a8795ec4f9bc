import { useLayoutEffect } from "preact/hooks";

/** Single keys that act anywhere on the page, except in a field that takes typing. */
export function useShortcuts(actions: Record<string, (() => void) | undefined>): void {
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const action = actions[event.key.toLowerCase()];
      const isTyping = (event.target as Element).matches("textarea, select, input:not([type=radio])");
      if (!action || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });
}
