import type { Capability } from "../../../formats/vakra/capabilities.js";
import {
  type ChecksumVerdict,
  checkChecksum,
  checksumsPath,
  readChecksums,
} from "../../../formats/vakra/checksums.js";
import type { Dataset } from "../../../formats/vakra/dataset.js";
import { InputError } from "../../../util/errors.js";
import type { Connector } from "./connector.js";

/** Lists a domain's tools over MCP, and compares them with a checksum. */
export async function verifyTools(
  dataset: Dataset,
  connector: Connector,
  capability: Capability,
  domain: string,
  expected: string | undefined,
): Promise<ChecksumVerdict> {
  return checkChecksum(dataset, capability, domain, await connector.listTools(capability, domain), expected);
}

/** Refuses tools that differ from the dataset's checksums, and returns notices on stale ones. */
export async function requireKnownTools(
  dataset: Dataset,
  connector: Connector,
  capability: Capability,
  domains: string[],
): Promise<string[]> {
  if (/^(0|false|no|off)$/i.test(process.env.MCP_VERIFY_CHECKSUMS ?? "")) return [];
  const checksums = readChecksums(checksumsPath(dataset.root))[capability];
  const notices: string[] = [];
  for (const domain of domains) {
    if (!checksums?.[domain]) {
      if (checksums) notices.push(`The tools of ${domain} have no checksum, and were not checked.`);
      continue;
    }
    const { result, explanation } = await verifyTools(
      dataset,
      connector,
      capability,
      domain,
      checksums[domain],
    );
    if (result === "stale") notices.push(`The checksum of ${domain} is stale: it was ${explanation}.`);
    if (result !== "mismatch") continue;
    throw new InputError(
      `The capability ${capability} tools of ${domain} do not match their checksum: ${explanation}.`,
      "Restore or import the catalog again. If you changed it on purpose, run: toolgauge checksums --write",
    );
  }
  return notices;
}
