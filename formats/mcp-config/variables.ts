import { InputError } from "../../util/errors.js";
import { registerEnvironmentSecrets } from "../../util/secrets.js";

const VARIABLE = /\$\{(?:env:)?(?<braced>[A-Za-z_]\w*)(?::-(?<fallback>[^}]*))?\}|\$(?<bare>[A-Za-z_]\w*)/g;

/**
 * Puts the environment's values in for `$NAME`, `${NAME}`, `${env:NAME}` and `${NAME:-default}`.
 * A bare `$name` that is not set stays, since it may be a shell's or part of a password.
 * @throws InputError for any other that is not set, and with `isAddress` for a bare one in capitals too.
 */
export function expandVariables(text: string, where: string, { isAddress = false } = {}): string {
  return text.replace(VARIABLE, (whole, braced?: string, fallback?: string, bare?: string) => {
    const name = braced ?? bare ?? "";
    const value = Object.hasOwn(process.env, name) ? process.env[name] : undefined;
    registerEnvironmentSecrets({ [name]: value });
    const found = fallback === undefined ? value : value || fallback;
    if (found !== undefined) return found;
    if (bare && !(isAddress && bare === bare.toUpperCase())) return whole;
    throw new InputError(
      `${where} uses the variable ${name}, which is not set.`,
      "Set it in the environment or in .env.",
    );
  });
}
