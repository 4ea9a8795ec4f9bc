const MAX_SHOWN_CHARACTERS = 200;

/** A value as JSON, short enough for a one-line reason. */
export function shown(value: unknown): string {
  const text = JSON.stringify(value) ?? "nothing";
  if (text.length <= MAX_SHOWN_CHARACTERS) return text;
  return `${text.slice(0, MAX_SHOWN_CHARACTERS).replace(/[\ud800-\udbff]$/, "")}...`;
}

export function shownCall(name: string, args: Record<string, unknown>): string {
  return Object.keys(args).length === 0 ? name : `${name} ${shown(args)}`;
}
