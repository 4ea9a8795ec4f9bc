// Serves the app itself: one shell at every view's address, and two files read once by their own names.
import { readFileSync } from "node:fs";
import type { FastifyInstance } from "fastify";
import { compiledPath } from "../../util/package-info.js";
import { VIEW_PATHS } from "../view-paths.js";

const SHELL = `<!doctype html><html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1"><title>Toolgauge</title>
<link rel="icon" href="data:,"><link rel="stylesheet" href="/app.css"><script type="module" src="/app.js"></script>
</head><body><noscript>The explorer needs JavaScript. A run's report/index.html does not.</noscript><div id="app"></div></body></html>`;

const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
};

const ASSETS = { "app.js": "text/javascript", "app.css": "text/css" };

export function addPages(app: FastifyInstance): void {
  app.addHook("onRequest", async ({ headers, routeOptions }, reply) => {
    reply.headers(HEADERS);
    // A page on another port of this machine is the same site to a browser, and its images carry no Origin.
    if (headers["sec-fetch-site"] === "same-site" && routeOptions.url?.startsWith("/api/"))
      return reply.code(403).send({ detail: "Requests from other sites are refused." });
    return undefined;
  });
  for (const path of VIEW_PATHS)
    app.get(path, (_, reply) => reply.type("text/html; charset=utf-8").send(SHELL));
  for (const [name, type] of Object.entries(ASSETS)) {
    const content = readFileSync(compiledPath(`web/${name}`));
    app.get(`/${name}`, (_, reply) => reply.type(`${type}; charset=utf-8`).send(content));
  }
  app.setNotFoundHandler(({ headers }, reply) =>
    headers.accept?.includes("text/html")
      ? reply.code(404).type("text/html; charset=utf-8").send(SHELL)
      : reply.code(404).send({ detail: "There is no such route. Check the address." }),
  );
}
