import * as z from "zod";
import { readRecords } from "../../util/json-file.js";

/** A ready chunk of a collection, in the shape of VAKRA's `<domain>_docs.json`. */
export interface Passage {
  id: string;
  text: string;
  from_clapnq?: boolean;
}

const passageSchema: z.ZodType<Passage> = z.object({
  id: z.union([z.string(), z.number().transform(String)]),
  text: z.string(),
  from_clapnq: z.boolean().optional(),
});

export function readPassages(path: string): Passage[] {
  return readRecords(path, passageSchema);
}
