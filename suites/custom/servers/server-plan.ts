// What a run needs to start a suite's servers. Unlike reading the file, this looks at the environment and the disk.
import { serverOfEntry } from "../../../formats/mcp-config/client-file.js";
import type { RemoteServer } from "../../../formats/mcp-config/server-config.js";
import { expandVariables } from "../../../formats/mcp-config/variables.js";
import type { ServerEntry, Step, SuiteContent } from "../../../formats/suite-file/schema.js";
import type { Locator, Place } from "../../../formats/suite-file/source.js";
import { argumentSettings, type ServerKeys, serverKeys } from "./keys.js";
import { type Launch, planLaunch } from "./launch.js";
import { listSeed, listSeedFolder, type SeedEntry, type SuiteHome } from "./seed.js";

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
  keys: ServerKeys;
  /** What the scratch folder starts with. A later file replaces an earlier one. */
  layers: { seed: SeedEntry[]; files?: Record<string, string> }[];
}

export const isRemote = (way: PlannedServer["way"]): way is RemoteServer => "urls" in way;

/** What a plan is made from: a suite file, or what `init` is about to write. */
export interface Plannable extends SuiteHome {
  content: Pick<SuiteContent, "mcpServers"> & Partial<SuiteContent>;
}

/** @throws InputError for a variable that is not set, or files that cannot be copied. */
export function planServers(file: Plannable): ServerPlan {
  const { content, source, folder } = file;
  const seed: SeedEntry[] = [];
  const servers = Object.entries(content.mcpServers).map(([name, entry]): PlannedServer => {
    const place = ["mcpServers", name];
    const where = source.where(place);
    requireVariables(source, name, entry);
    const config = serverOfEntry(entry, `${where}: the server "${name}"`);
    const way = config.kind === "remote" ? config : planLaunch(config, folder);
    for (const copy of isRemote(way) ? [] : way.copies) seed.push(...listSeed(file, [...place, "args"], copy));
    return { name, where, way, reset: entry.reset ?? [] };
  });
  seed.push(...listSeedFolder(file, [], content.seed));
  const settings = servers.flatMap(({ way }) =>
    isRemote(way)
      ? Object.entries(way.headers ?? {})
      : [...Object.entries(way.env ?? {}), ...argumentSettings(way.args)],
  );
  const keys = serverKeys(settings, { ...content, mcpServers: undefined });
  return { folder, servers, hidden: content.hidden ?? [], keys, layers: [{ seed, files: content.files }] };
}

/** So that the error has the variable's own line, and not that of its server. */
function requireVariables(source: Locator, name: string, entry: ServerEntry): void {
  for (const key of ["args", "env", "headers"] as const) {
    for (const [item, text] of Object.entries(entry[key] ?? {})) {
      const place: Place = ["mcpServers", name, key, item];
      if (text.includes("$")) expandVariables(text, `${source.where(place)}: the server "${name}"`);
    }
  }
}
