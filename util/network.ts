// The way to other machines: through the proxy that the environment names.

import { getProxyForUrl } from "proxy-from-env";
import { Agent, type Dispatcher, Pool, ProxyAgent, fetch as undiciFetch } from "undici";
import { InputError } from "./errors.js";
import { isLoopbackUrl } from "./loopback.js";
import { publicUrl, registerUrlSecrets } from "./secrets.js";

/** The proxy for an address, by HTTPS_PROXY, HTTP_PROXY, ALL_PROXY and NO_PROXY. Loopback never has one. */
export function proxyFor(address: string): string | undefined {
  const { hostname } = new URL(address);
  const named = isLoopbackUrl(address) ? "" : getProxyForUrl(address);
  if (!named || isUnderExemptDomain(hostname)) return undefined;
  // A bare host:port is a plain HTTP proxy, though the library gives it the scheme of the target.
  const proxy = Object.values(process.env).includes(named) ? named : named.replace(/^https:/, "http:");
  registerUrlSecrets(proxy);
  if (/^https?:\/\//.test(proxy) && URL.canParse(proxy)) return proxy;
  throw new InputError(
    `The proxy ${publicUrl(proxy)} is not an HTTP proxy.`,
    "Set HTTPS_PROXY to an http:// or https:// address, or add the host to NO_PROXY.",
  );
}

/** As in curl and Python, `NO_PROXY=example.com` covers its subdomains. The library wants a leading dot. */
function isUnderExemptDomain(hostname: string): boolean {
  const domains = (process.env.no_proxy || process.env.NO_PROXY || "").toLowerCase().split(/[,\s]+/);
  return domains.some((domain) => domain !== "" && hostname.endsWith(`.${domain}`));
}

/** Gives each address its route, direct or by proxy, and keeps the connections. */
export function createRouter(options: Agent.Options = {}): (address: string) => Dispatcher {
  const dispatchers = new Map<string | undefined, Dispatcher>();
  const factory = (origin: string | URL, own: object): Pool => new Pool(origin, { ...own, ...options });
  // Plain HTTP is forwarded, since many proxies open tunnels only to port 443.
  const open = (uri: string | undefined): Dispatcher =>
    uri ? new ProxyAgent({ uri, factory, proxyTunnel: false }) : new Agent(options);
  return (address) => {
    const proxy = proxyFor(address);
    const dispatcher = dispatchers.get(proxy) ?? open(proxy);
    dispatchers.set(proxy, dispatcher);
    return dispatcher;
  };
}

/** A fetch that goes by the proxy variables. */
export function createFetch(): typeof fetch {
  const routeTo = createRouter();
  return async (address, init) => {
    const response = await undiciFetch(String(address), {
      ...(init as object),
      dispatcher: routeTo(String(address)),
    });
    return response as unknown as Response;
  };
}
