import * as z from "zod";
import { suiteSchema } from "./schema.js";

/** Relative to the package's folder. */
export const JSON_SCHEMA_FILE = "docs/suite.schema.json";

/** What editors check a suite file against. Draft 7 is the newest that all of them read. */
export function suiteJsonSchema(): Record<string, unknown> {
  return z.toJSONSchema(suiteSchema, { io: "input", target: "draft-7" });
}
