"""An agent on the official MCP client (pip install "mcp>=2,<3"). It needs no model: put yours in `answer`.

benchmark-runner --capability 2 --domain countries --agent-cmd "python3 examples/python/mcp_agent.py"
"""

import asyncio
import json
import os
import re
import sys

from mcp import Client


def stems(text):
    return {word[:5] for word in re.findall(r"[a-z]{4,}", text.lower())}


async def answer(question, client):
    """Passes the first name in the question to the one-argument tool that shares most words with it."""
    name = re.search(r"(?<=[a-z,] )[A-Z]\w+(?: [A-Z]\w+)*", question)
    tools = [tool for tool in (await client.list_tools()).tools if len(tool.input_schema.get("properties", {})) == 1]
    if not name or not tools:
        return "I can not answer."
    tool = max(tools, key=lambda tool: len(stems(question) & stems(f"{tool.name} {tool.description}")))
    result = await client.call_tool(tool.name, {next(iter(tool.input_schema["properties"])): name.group()})
    return "I can not answer." if result.is_error else result.content[0].text


async def main():
    for line in sys.stdin.buffer:  # One task, or with --agent-stays-up one after another.
        task = json.loads(line)
        async with Client(os.environ["TOOLGAUGE_MCP_URL"]) as client:
            text = await answer(task["query"], client)
        print(json.dumps({"uuid": task["uuid"], "answer": text}), flush=True)


asyncio.run(main())
