const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d{1,3}){3}|0\.0\.0\.0|\[::1?\])$/i;

/** Whether an address is on this machine. */
export const isLoopbackUrl = (address: string): boolean =>
  URL.canParse(address) && LOOPBACK.test(new URL(address).hostname);
