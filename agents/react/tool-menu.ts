import type { ToolDefinition } from "../../formats/tools.js";
import { sha256 } from "../../util/json.js";

const LONGEST_NAME = 64;
const VALID_NAME = new RegExp(`^[\\w-]{1,${LONGEST_NAME}}$`);

/** A name that every provider accepts. It depends on the real name alone, so it is stable over steps. */
function providerSafeName(name: string): string {
  if (VALID_NAME.test(name)) return name;
  return `${name.replace(/[^\w-]/g, "_").slice(0, LONGEST_NAME - 9)}_${sha256(name).slice(0, 8)}`;
}

function asShown({ name, description, inputSchema }: ToolDefinition): ToolDefinition {
  return {
    name: providerSafeName(name),
    description,
    inputSchema: { type: "object", properties: {}, ...inputSchema },
  };
}

const shownTools = new WeakMap<ToolDefinition, ToolDefinition>();

/** Tools as a provider must see them, and the way back to their real names. */
export class ToolMenu {
  readonly tools: ToolDefinition[] = [];
  private readonly realNames = new Map<string, string>();

  constructor(tools: readonly ToolDefinition[]) {
    for (const tool of tools) {
      const shown = shownTools.get(tool) ?? asShown(tool);
      shownTools.set(tool, shown);
      // Providers refuse duplicate names. The server calls the first of a name, so that one is shown.
      if (this.realNames.has(shown.name)) continue;
      this.realNames.set(shown.name, tool.name);
      this.tools.push(shown);
    }
  }

  has(name: string): boolean {
    return this.realNames.has(name);
  }

  realName(name: string): string {
    return this.realNames.get(name) ?? name;
  }
}
