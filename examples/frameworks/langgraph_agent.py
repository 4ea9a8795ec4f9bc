"""LangChain's agent on LangGraph, which speaks Chat Completions (pip install "langchain[mcp,openai]").

benchmark-runner --capability 2 --provider openai --agent-cmd "python3 examples/frameworks/langgraph_agent.py"

LangSmith's tracing is off unless your environment turns it on.
"""

import asyncio
import json
import os
import sys

from langchain.agents import create_agent
from langchain.mcp import MCPAdapter


async def answer(task):
    brief = f"Answer from the tools. End with a line 'Final answer: <only the value, as JSON>'. {task['additional_instructions']}"
    if task["initial_data"]:
        brief += f" Pass the handle of this starting table as data_label: {json.dumps(task['initial_data'])}"
    async with MCPAdapter(os.environ["TOOLGAUGE_MCP_URL"]) as server:
        agent = create_agent(f"openai:{os.environ['TOOLGAUGE_MODEL']}", await server.list_tools(), system_prompt=brief)
        # A round is two steps of the graph: the model, then the tools.
        result = await agent.ainvoke({"messages": task["messages"]}, {"recursion_limit": 2 * task["max_iterations"] + 2})
    return result["messages"][-1].text


async def main():
    for line in sys.stdin.buffer:  # One task, or with --agent-stays-up one after another.
        task = json.loads(line)
        print(json.dumps({"uuid": task["uuid"], "answer": await answer(task)}), flush=True)


asyncio.run(main())
