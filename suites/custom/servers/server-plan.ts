// What a run needs to start a suite's servers. Unlike reading the file, this looks at the environment and the disk.
import { serverOfEntry } from "../../../formats/mcp-config/client-file.js";
import type { RemoteServer } from "../../../formats/mcp-config/server-config.js";
import type { SuiteFile } from "../../../formats/suite-file/read-suite-file.js";
import type { Step } from "../../../formats/suite-file/schema.js";
import { type Launch, planLaunch } from "./launch.js";
import { listSeed, listSeedFolder, type SeedEntry } from "./seed.js";

export interface PlannedServer {
  name: string;
  /** The file and line of its entry. */
  where: string;
  way: RemoteServer | Launch;
  reset: Step[];
}

export interface ServerPlan {
  folder: string;
  servers: PlannedServer[];
  hidden: string[];
  /** What the scratch folder starts with. A later file replaces an earlier one. */
  layers: { seed: SeedEntry[]; files?: Record<string, string> }[];
}

export const isRemote = (way: PlannedServer["way"]): way is RemoteServer => "urls" in way;

/** @throws InputError for a variable that is not set, or files that cannot be copied. */
export function planServers(file: SuiteFile): ServerPlan {
  const { content, source, folder } = file;
  const seed: SeedEntry[] = [];
  const servers = Object.entries(content.mcpServers).map(([name, entry]): PlannedServer => {
    const place = ["mcpServers", name];
    const where = source.where(place);
    const config = serverOfEntry(entry, `${where}: the server "${name}"`);
    const way = config.kind === "remote" ? config : planLaunch(config, folder);
    for (const copy of isRemote(way) ? [] : way.copies) seed.push(...listSeed(file, [...place, "args"], copy));
    return { name, where, way, reset: entry.reset ?? [] };
  });
  seed.push(...listSeedFolder(file, [], content.seed));
  return { folder, servers, hidden: content.hidden ?? [], layers: [{ seed, files: content.files }] };
}
