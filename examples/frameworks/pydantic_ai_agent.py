"""Pydantic AI, which speaks the Responses API (pip install "pydantic-ai-slim[mcp,openai]").

benchmark-runner --capability 2 --provider openai --agent-cmd "python3 examples/frameworks/pydantic_ai_agent.py"

Logfire and the price updater are off unless your code starts them.
"""

import asyncio
import json
import os
import sys

from pydantic_ai import Agent, ModelRequest, ModelResponse, TextPart, UsageLimits, UserPromptPart
from pydantic_ai.mcp import MCPToolset


async def answer(task):
    brief = f"Answer from the tools. End with a line 'Final answer: <only the value, as JSON>'. {task['additional_instructions']}"
    if task["initial_data"]:
        brief += f" Pass the handle of this starting table as data_label: {json.dumps(task['initial_data'])}"
    history = [
        ModelRequest([UserPromptPart(m["content"])]) if m["role"] == "user" else ModelResponse([TextPart(m["content"])])
        for m in task["messages"][:-1]
    ]
    rounds = task["max_iterations"]
    tools = MCPToolset(os.environ["TOOLGAUGE_MCP_URL"])
    # By default a tool's second error ends the run.
    agent = Agent(f"openai:{os.environ['TOOLGAUGE_MODEL']}", instructions=brief, toolsets=[tools], retries=rounds)
    result = await agent.run(task["query"], message_history=history, usage_limits=UsageLimits(request_limit=rounds + 1))
    return result.output


async def main():
    for line in sys.stdin.buffer:  # One task, or with --agent-stays-up one after another.
        task = json.loads(line)
        print(json.dumps({"uuid": task["uuid"], "answer": await answer(task)}), flush=True)


asyncio.run(main())
