// Finds the address and the revision of MCP at which a server answers.
import {
  Client,
  type ClientOptions,
  ProtocolError,
  ProtocolErrorCode,
  SdkHttpError,
  type Transport,
} from "@modelcontextprotocol/client";
import { VERSION } from "../../util/package-info.js";

export type ClientTransport = Transport & {
  /** What the server wrote to stderr. */
  diagnostics?: string;
  terminateSession?(): Promise<void>;
};

/** One way to a server. It may be taken more than once. */
export type Route = () => ClientTransport | Promise<ClientTransport>;

export interface Link {
  client: Client;
  transport: ClientTransport;
}

export interface FailedLink extends Link {
  error: unknown;
}

const NEWEST_REVISION = "2026-07-28";

/** Tries the routes in order for as long as nothing is found there. The first failure is the one reported. */
export async function shakeHands(
  [route, ...others]: [Route, ...Route[]],
  timeoutMs: number,
  onToolsChanged: () => void,
): Promise<Link | FailedLink> {
  const link = await inAnyRevision(route, timeoutMs, onToolsChanged);
  const [next, ...rest] = others;
  if (!next || !isNotFound(link)) return link;
  const later = await shakeHands([next, ...rest], timeoutMs, onToolsChanged);
  return isNotFound(later) ? link : later;
}

/** The older handshake comes first: only it gives a session, and some servers end on any other opening. */
async function inAnyRevision(
  route: Route,
  timeoutMs: number,
  onChanged: () => void,
): Promise<Link | FailedLink> {
  const older = await connect(route, timeoutMs, {});
  older.client.setNotificationHandler("notifications/tools/list_changed", onChanged);
  if (!("error" in older) || !refusesRevision(older.error)) return older;
  const newest = await connect(route, timeoutMs, {
    versionNegotiation: { mode: { pin: NEWEST_REVISION } },
    listChanged: { tools: { autoRefresh: false, debounceMs: 0, onChanged } },
  });
  // The refusal may have been about something else, and then it says what.
  return "error" in newest ? older : newest;
}

async function connect(route: Route, timeoutMs: number, options: ClientOptions): Promise<Link | FailedLink> {
  const transport = await route();
  const client = new Client({ name: "toolgauge", version: VERSION }, options);
  try {
    await client.connect(transport, { timeout: timeoutMs });
    return { client, transport };
  } catch (error) {
    await client.close();
    return { client, transport, error };
  }
}

function isNotFound(link: Link | FailedLink): boolean {
  return "error" in link && link.error instanceof SdkHttpError && link.error.status === 404;
}

function refusesRevision(error: unknown): boolean {
  if (error instanceof SdkHttpError) return error.status === 400;
  const refusals: number[] = [ProtocolErrorCode.UnsupportedProtocolVersion, ProtocolErrorCode.MethodNotFound];
  return error instanceof ProtocolError && refusals.includes(error.code);
}
