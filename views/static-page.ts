import { readFileSync } from "node:fs";
import { compiledPath } from "../formats/package-info.js";

/** A whole page around rendered HTML, with the shared styles inside it. The title must be our own text. */
export function* staticPage(title: string, body: Iterable<string>): Generator<string> {
  yield `<!doctype html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:"><link rel="icon" href="data:,">
<title>${title}</title><style>${readFileSync(compiledPath("web/views.css"), "utf8")}</style></head><body><main>`;
  yield* body;
  yield "</main></body></html>\n";
}
