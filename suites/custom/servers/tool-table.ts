import { matchesName } from "../../../formats/policy.js";
import type { ToolDefinition } from "../../../formats/tools.js";
import { sha256 } from "../../../util/json.js";

/** The longest name that every provider accepts. */
const MAX_NAME_LENGTH = 64;

export interface MountedTool {
  server: string;
  /** What its server calls it. */
  ownName: string;
  /** Under the name that the agent and the suite file use. */
  definition: ToolDefinition;
  isHidden: boolean;
}

/** The tools of several servers under one set of names. Only a name that two servers have gets a prefix. */
export class ToolTable {
  readonly all: MountedTool[] = [];
  readonly visible: ToolDefinition[];
  private readonly byName = new Map<string, MountedTool>();

  constructor(lists: ReadonlyMap<string, ToolDefinition[]>, hidden: string[]) {
    const owners = new Map<string, Set<string>>();
    for (const [server, tools] of lists)
      for (const { name } of tools) owners.set(name, (owners.get(name) ?? new Set<string>()).add(server));
    const isTaken = (name: string): boolean => owners.has(name) || this.byName.has(name);
    for (const [server, tools] of lists) {
      const seen = new Set<string>();
      for (const tool of tools) {
        if (seen.has(tool.name)) continue;
        seen.add(tool.name);
        const name = owners.get(tool.name)?.size === 1 ? tool.name : prefixed(server, tool.name, isTaken);
        const isHidden = hidden.some((pattern) => matchesName(pattern, name));
        const mounted = { server, ownName: tool.name, definition: { ...tool, name }, isHidden };
        this.all.push(mounted);
        this.byName.set(name, mounted);
      }
    }
    this.visible = this.all.filter(({ isHidden }) => !isHidden).map(({ definition }) => definition);
  }

  find(name: string): MountedTool | undefined {
    return this.byName.get(name);
  }

  /** A server's `reset` may use either of a tool's names. */
  findOn(server: string, name: string): MountedTool | undefined {
    return this.all.find(
      (tool) => tool.server === server && [tool.ownName, tool.definition.name].includes(name),
    );
  }

  get renamed(): MountedTool[] {
    return this.all.filter(({ ownName, definition }) => ownName !== definition.name);
  }
}

function prefixed(server: string, tool: string, isTaken: (name: string) => boolean): string {
  const name = `${server}__${tool}`.replace(/[^\w-]/g, "_").replace(/^(?![A-Za-z_])/, "_");
  if (name.length <= MAX_NAME_LENGTH && !isTaken(name)) return name;
  return `${name.slice(0, MAX_NAME_LENGTH - 9)}_${sha256(`${server}\n${tool}`).slice(0, 8)}`;
}
