"""The Anthropic SDK's tool runner, which speaks the Messages API (pip install "anthropic[mcp]").

benchmark-runner --capability 2 --provider openai --agent-cmd "python3 examples/frameworks/anthropic_agent.py"
"""

import asyncio
import json
import os
import sys

from anthropic import AsyncAnthropic
from anthropic.lib.tools.mcp import async_mcp_tool
from mcp import Client


async def answer(task):
    brief = f"Answer from the tools. End with a line 'Final answer: <only the value, as JSON>'. {task['additional_instructions']}"
    if task["initial_data"]:
        brief += f" Pass the handle of this starting table as data_label: {json.dumps(task['initial_data'])}"
    async with Client(os.environ["TOOLGAUGE_MCP_URL"]) as server, AsyncAnthropic(open_telemetry=False) as client:
        reply = await client.beta.messages.tool_runner(
            model=os.environ["TOOLGAUGE_MODEL"],
            max_tokens=4096,
            system=brief,
            messages=task["messages"],
            tools=[async_mcp_tool(tool, server.session) for tool in (await server.list_tools()).tools],
            max_iterations=task["max_iterations"] + 1,
        ).until_done()
    if reply.stop_reason == "tool_use":
        sys.exit("No answer within max_iterations.")
    return "".join(block.text for block in reply.content if block.type == "text")


async def main():
    for line in sys.stdin.buffer:  # One task, or with --agent-stays-up one after another.
        task = json.loads(line)
        print(json.dumps({"uuid": task["uuid"], "answer": await answer(task)}), flush=True)


asyncio.run(main())
