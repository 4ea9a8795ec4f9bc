// What all routes share: reading a request, and sending a file.
import type { FastifyReply } from "fastify";
import * as z from "zod";
import { parseCapability } from "../../formats/vakra/capabilities.js";
import { checked } from "../../util/json-file.js";

export class NotFound extends Error {
  readonly statusCode: number = 404;

  constructor(cause: string, remedy: string) {
    super(`${cause} ${remedy}`);
  }
}

export const capabilityField = z.union([z.string(), z.number()]).transform(parseCapability);
/** The fields of a request that name a suite. */
export const suiteShape = { capability: capabilityField.optional(), suite: z.string().optional() };
export const pageField = z.coerce.number().int().min(1).default(1);
export const answerField = z.string().max(20_000);
export const searchField = z.string().max(500).default("");

export function read<Shape extends z.ZodRawShape>(given: unknown, shape: Shape): z.output<z.ZodObject<Shape>> {
  return checked(z.object(shape), given, "The request");
}

/** The file name must be our own text, since it goes into a header. */
export function download(reply: FastifyReply, fileName: string, content: string): FastifyReply {
  return reply
    .type("application/octet-stream")
    .header("content-disposition", `attachment; filename="${fileName}"`)
    .send(content);
}
