import { closest, distance } from "fastest-levenshtein";

/**
 * Bad usage or bad input. The message names the cause and the remedy; commands exit with 2.
 * @example throw new InputError("accounts.csv has no rows.", "Add one account a line.");
 */
export class InputError extends Error {
  override readonly name: string = "InputError";

  constructor(cause: string, remedy = "") {
    super(`${cause} ${remedy}`.trim());
  }
}

/**
 * Something other than the agent broke. A task that meets one is unscored, never failed.
 * @example throw new HarnessFault("The test database did not start.");
 */
export class HarnessFault extends Error {
  override readonly name: string = "HarnessFault";
  /** True when every other task would meet it too, as with a rejected key. */
  readonly fatal: boolean;

  constructor(message: string, options: { fatal?: boolean } = {}) {
    super(message);
    this.fatal = options.fatal ?? false;
  }
}

/** By name, since a user's agent file may have loaded its own copy of this package. */
export function isHarnessFault(error: unknown): error is HarnessFault {
  return error instanceof Error && error.name === "HarnessFault";
}

/** For an error from where the agent has no part. A harness fault stays as it is, since it may be fatal. */
export function toHarnessFault(error: unknown): HarnessFault {
  return isHarnessFault(error) ? error : new HarnessFault(messageOf(error));
}

export function isInputError(error: unknown): error is InputError {
  return error instanceof Error && error.name === "InputError";
}

export function messageOf(error: unknown): string {
  try {
    return String(error instanceof Error ? error.message : error);
  } catch {
    return "an error that cannot be read";
  }
}

/** The `code` of a system error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === "string" ? code : undefined;
}

/** A sentence that points from a mistyped name to the nearest real one, or lists the choices. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return "There are none to choose from.";
  const typed = name.slice(0, 200).toLowerCase();
  const nearest = known.find((choice) => choice.toLowerCase() === typed) ?? closest(typed, known);
  if (distance(typed, nearest.toLowerCase()) <= Math.max(2, typed.length / 3))
    return `Did you mean "${nearest}"?`;
  return `Choose from: ${sample(known, 12)}.`;
}

/** The first few items, and how many were left out. */
export function sample(items: readonly string[], most = 5): string {
  const shown = items.slice(0, most).join(", ");
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

export function requireWhole(name: string, value: number, least: number): void {
  if (Number.isInteger(value) && value >= least) return;
  throw new InputError(`${name} is ${value}.`, `Give a whole number of at least ${least}.`);
}
