import { parse, resolve } from "node:path";
import { InputError } from "../../util/errors.js";
import { slug } from "./profile/names.js";

/** A run writes `<domain>_tools.json` beside `<domain>.json`, and `query_<domain>` must suit every provider. */
const DOMAIN = /^\w[\w-]{0,57}(?<!_tools)$/;

export const stemOf = (source: string): string => parse(resolve(source)).name;

/** The name given, or else the source's, made safe. */
export function domainName(source: string, given: string | undefined): string {
  const domain =
    given ??
    slug(stemOf(source))
      .slice(0, 50)
      .replace(/_tools$/, "_tools_data");
  if (DOMAIN.test(domain)) return domain;
  throw new InputError(
    `"${domain}" cannot be a domain's name.`,
    "Use up to 58 letters, digits, _ and -, not ending in _tools.",
  );
}
