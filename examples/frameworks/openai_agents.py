"""The OpenAI Agents SDK, which speaks the Responses API (pip install openai-agents).

benchmark-runner --capability 2 --provider openai --agent-cmd "python3 examples/frameworks/openai_agents.py"
"""

import asyncio
import json
import os
import sys

from agents import Agent, RunConfig, Runner, set_tracing_disabled
from agents.mcp import MCPServerStreamableHttp

set_tracing_disabled(True)  # By default the SDK uploads every run to OpenAI.


async def answer(task):
    brief = f"Answer from the tools. End with a line 'Final answer: <only the value, as JSON>'. {task['additional_instructions']}"
    if task["initial_data"]:
        brief += f" Pass the handle of this starting table as data_label: {json.dumps(task['initial_data'])}"
    # By default a tool gets 5 seconds, and a call to a tool that does not exist ends the run.
    config = RunConfig(tool_not_found_behavior="return_error_to_model")
    async with MCPServerStreamableHttp({"url": os.environ["TOOLGAUGE_MCP_URL"]}, client_session_timeout_seconds=None) as tools:
        agent = Agent(name="agent", model=os.environ["TOOLGAUGE_MODEL"], instructions=brief, mcp_servers=[tools])
        result = await Runner.run(agent, task["messages"], max_turns=task["max_iterations"] + 1, run_config=config)
    return result.final_output


async def main():
    for line in sys.stdin.buffer:  # One task, or with --agent-stays-up one after another.
        task = json.loads(line)
        print(json.dumps({"uuid": task["uuid"], "answer": await answer(task)}), flush=True)


asyncio.run(main())
