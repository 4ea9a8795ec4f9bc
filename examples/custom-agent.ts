// benchmark-runner --capability 2 --domain hockey --agent examples/custom-agent.ts
import {
  type AgentContext,
  type AgentInterface,
  type AgentResponse,
  type Message,
  questionOf,
} from "toolgauge";

/** Knows one kind of question. Put a call to your own model or framework in `run`. */
export default class HeightAgent implements AgentInterface {
  async run(input: string | Message[], context: AgentContext): Promise<AgentResponse> {
    const name = /^How tall is (?!the )(.+)\?$/.exec(questionOf(input))?.[1];
    if (!name) return { content: "I can not answer." };
    const result = await context.tools.call("get_player_height", { player_name: name });
    if (result.isError) return { content: "I can not answer." };
    return { content: `${name} is ${JSON.parse(result.text).height_cm} cm tall.` };
  }
}
