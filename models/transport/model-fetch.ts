import { brotliDecompressSync, unzipSync } from "node:zlib";
import { request } from "undici";
import { createRouter } from "../../util/network.js";

const MAX_REPLY_BYTES = 128 * 1024 * 1024;
const MAX_REDIRECTS = 5;
const WITHOUT_BODY = [204, 205, 304];

const routeTo = createRouter({ headersTimeout: 0, bodyTimeout: 0, maxResponseSize: MAX_REPLY_BYTES });

/**
 * The fetch that model requests use. Node's own ignores proxies, and gives up after 300 s whatever the caller's limit is.
 * Replies are always read whole, so this also does without its streams, which are slow.
 */
export const modelFetch: typeof fetch = async (address, init = {}) => {
  const url = String(address);
  const reply = await request(url, {
    method: init.method === "POST" ? "POST" : "GET",
    headers: Object.fromEntries(new Headers(init.headers)),
    body: init.body as string | undefined,
    signal: init.signal,
    dispatcher: routeTo(url),
    maxRedirections: MAX_REDIRECTS,
  });
  const bytes = decoded(Buffer.from(await reply.body.arrayBuffer()), reply.headers["content-encoding"]);
  const headers = Object.entries(reply.headers).map(([name, value]): [string, string] => [name, String(value)]);
  return new Response(WITHOUT_BODY.includes(reply.statusCode) ? null : bytes.toString("utf8"), {
    status: reply.statusCode,
    headers,
  });
};

/** Some proxies compress a reply though nobody asked them to. */
function decoded(bytes: Buffer, encoding: unknown): Buffer {
  const limits = { maxOutputLength: MAX_REPLY_BYTES };
  if (encoding === "br") return brotliDecompressSync(bytes, limits);
  return encoding === "gzip" || encoding === "deflate" ? unzipSync(bytes, limits) : bytes;
}
