import type { ToolDefinition } from "../formats/tools.js";

const texts = new WeakMap<ToolDefinition, string>();

/** One task's own tool definitions. An agent may edit them to suit its model, which must not reach other tasks. */
export class ToolCopies {
  private readonly copies = new Map<ToolDefinition, ToolDefinition>();

  of(tools: ToolDefinition[]): ToolDefinition[] {
    return tools.map((tool) => {
      const text = texts.get(tool) ?? JSON.stringify(tool);
      texts.set(tool, text);
      const copy = this.copies.get(tool) ?? JSON.parse(text);
      this.copies.set(tool, copy);
      return copy;
    });
  }
}
