import type { Body } from "../loose-json.js";
import { modelFetch } from "./model-fetch.js";

/** A server's whole answer, whatever its status. */
export interface Received {
  status: number;
  headers: Headers;
  text: string;
}

export interface PostOptions {
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

/** One attempt. It throws only when no whole answer arrived. */
export type Transport = (path: string, body: Body, options: PostOptions) => Promise<Received>;

export type Connect = (endpoint: Endpoint) => Transport;

/** The SDKs need a time limit, but the caller's signal is the real one. This is the most that a timer takes. */
export const SDK_OPTIONS = { fetch: modelFetch, maxRetries: 0, timeout: 2 ** 31 - 1 };

export async function received(response: Response): Promise<Received> {
  return { status: response.status, headers: response.headers, text: await response.text() };
}

/** The SDKs keep only the part of an error's body that their own provider uses. Ours keep it whole, with this. */
export function withWholeBody<T extends Error>(
  error: T,
  [status, body, text, headers]: [number, unknown, string | undefined, Headers],
): T {
  const whole: Received = { status, headers, text: text ?? JSON.stringify(body) };
  return Object.assign(error, { whole });
}

export async function receivedThroughSdk(request: { asResponse(): Promise<Response> }): Promise<Received> {
  try {
    return await received(await request.asResponse());
  } catch (error) {
    const { whole } = error as { whole?: Received };
    if (whole) return whole;
    throw error;
  }
}

export function urlOf({ baseUrl, query }: Pick<Endpoint, "baseUrl" | "query">, path: string): string {
  const search = new URLSearchParams(query).toString();
  return baseUrl + path + (search && `?${search}`);
}

/** For the servers that need no SDK. */
export async function postJson(url: string, body: Body, { headers, signal }: PostOptions): Promise<Received> {
  const sent = new Headers({ "content-type": "application/json", accept: "application/json" });
  for (const [name, value] of Object.entries(headers ?? {})) sent.set(name, value);
  return received(await modelFetch(url, { method: "POST", headers: sent, body: JSON.stringify(body), signal }));
}

export interface Endpoint {
  provider: string;
  /** With no query and no closing slash, so that a path can be added. */
  baseUrl: string;
  query: Record<string, string>;
  apiKey: string | undefined;
  /** A header that carries the key, beside `Authorization`. */
  keyHeader?: string;
  /** Names the server in errors. */
  label: string;
}
