import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { compiledPath } from "../util/package-info.js";

/** A whole page around rendered HTML, with the shared styles inside it. The title and the script must be our own. */
export function* staticPage(title: string, body: Iterable<string>, script?: string): Generator<string> {
  const allowed = script ? `; script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'` : "";
  yield `<!doctype html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:${allowed}"><link rel="icon" href="data:,">
<title>${title}</title><style>${readFileSync(compiledPath("web/views.css"), "utf8")}</style></head><body><main>`;
  yield* body;
  yield `</main>${script ? `<script>${script}</script>` : ""}</body></html>\n`;
}
