import type { AgentContext, AgentInterface, AgentResponse, Message } from "../../agents/agent-interface.js";
import type { ModelOptions } from "../../models/settings.js";
import type { AgentServer } from "./agent-server.js";
import { CommandProcess } from "./command-process.js";
import { environmentFor } from "./environment.js";
import { responseIn, taskFor } from "./exchange.js";

export interface CommandSetup {
  command: string;
  model: Partial<ModelOptions>;
  server: AgentServer;
}

/** An agent in any language: a process for each task, with the task on stdin and the answer on stdout. */
export class CommandAgent implements AgentInterface {
  constructor(private readonly setup: CommandSetup) {}

  async run(input: string | Message[], context: AgentContext): Promise<AgentResponse> {
    const { command, model, server } = this.setup;
    const access = server.admit(context);
    const chunks: Buffer[] = [];
    const env = environmentFor(access.mcpUrl, context, model);
    const process = new CommandProcess(command, env, access.key, (chunk) => chunks.push(chunk));
    const spare = process.killOn(context.signal);
    try {
      process.group.child.stdin?.end(taskFor(input, context));
      const status = await process.group.ended;
      if (status !== 0 || process.hasFlooded) throw process.failure(status);
      return responseIn(process.withoutKey(Buffer.concat(chunks).toString("utf8")));
    } finally {
      spare();
      process.endTask(context);
      await access.end();
    }
  }
}
