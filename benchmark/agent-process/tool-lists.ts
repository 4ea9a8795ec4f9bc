// Tasks share most of their tools, so a definition crosses to the agent's process once, and then only its number.
import type { ToolDefinition } from "../../formats/tools.js";

export interface PackedTools {
  /** True when the numbers start again. */
  isReset: boolean;
  /** A definition that comes whole takes the next number. */
  tools: (number | ToolDefinition)[];
}

/** So that a long run over many domains does not fill the agent's memory. */
const MAX_KNOWN_TOOLS = 20_000;

export class ToolPacker {
  private numbers = new WeakMap<ToolDefinition, number>();
  private known = 0;

  pack(list: ToolDefinition[]): PackedTools {
    const isReset = this.known > MAX_KNOWN_TOOLS;
    if (isReset) {
      this.numbers = new WeakMap();
      this.known = 0;
    }
    const tools = list.map((tool) => {
      const number = this.numbers.get(tool);
      if (number === undefined) this.numbers.set(tool, this.known++);
      return number ?? tool;
    });
    return { isReset, tools };
  }
}

/** It must get every list, in the order in which they were packed. */
export class ToolUnpacker {
  private known: ToolDefinition[] = [];

  unpack({ isReset, tools }: PackedTools): ToolDefinition[] {
    if (isReset) this.known = [];
    return tools.map((tool) => {
      if (typeof tool === "number") return this.known[tool] as ToolDefinition;
      this.known.push(tool);
      return tool;
    });
  }
}
