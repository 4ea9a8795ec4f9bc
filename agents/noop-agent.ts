import type { AgentInterface, AgentResponse } from "./agent-interface.js";

/** Calls nothing and says nothing: the floor of the scale. */
export class NoopAgent implements AgentInterface {
  async run(): Promise<AgentResponse> {
    return { content: "" };
  }
}
