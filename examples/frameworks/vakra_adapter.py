"""Runs a class written for VAKRA's Python `AgentInterface`, unchanged (pip install langchain-openai "mcp>=2").

benchmark-runner --capability 2 --provider openai --agent-cmd "python3 examples/frameworks/vakra_adapter.py my_module:MyAgent"

Name the class as module:Class or as path/file.py:Class. What it imports must be installed, in the working directory
or on PYTHONPATH: `agents.agent_interface` comes from your own checkout of VAKRA.

The constructor gets those of `llm`, `tools`, `top_k_tools`, `max_iterations` and `initial_data_handle` that it takes.
`llm` speaks Chat Completions. The tools are async, and their `args_schema` is JSON Schema, not a Pydantic class.
LangSmith's tracing is off unless your environment turns it on.
"""

import asyncio
import contextlib
import importlib
import inspect
import json
import os
import sys
from pathlib import Path
from types import SimpleNamespace

from langchain_core.tools import StructuredTool
from mcp import Client


def load(target):
    module, _, name = target.rpartition(":")
    if not module or not name:
        sys.exit("Name the agent as module:Class or path/file.py:Class.")
    sys.path.insert(0, os.getcwd())
    if module.endswith(".py"):
        file = Path(module).resolve(strict=True)
        root = next(folder for folder in file.parents if not (folder / "__init__.py").exists())
        sys.path.insert(0, str(root))
        module = ".".join(file.relative_to(root).with_suffix("").parts)
    return getattr(importlib.import_module(module), name)


def accepted(function, offered):
    """The keyword arguments that the function can take."""
    parameters = inspect.signature(function).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    return {name: value for name, value in offered.items() if takes_any or name in parameters}


def as_langchain(tool, server):
    async def call(**arguments):
        """Gives plain text, for an error too. LangChain's own adapter would give a list of blocks."""
        return (await server.call_tool(tool.name, arguments)).content[0].text

    return StructuredTool(name=tool.name, description=tool.description or "", args_schema=tool.input_schema, coroutine=call)


async def answer(agent_class, task, server):
    tools = [as_langchain(tool, server) for tool in (await server.list_tools()).tools]
    # The harness has made the shortlist already, by --top-k-tools.
    offered = {"llm": None, "tools": tools, "top_k_tools": 0, "max_iterations": task["max_iterations"]}
    table = task["initial_data"]
    if table:
        offered["initial_data_handle"] = table["handle"]
    options = accepted(agent_class, offered)
    if "llm" in options and "TOOLGAUGE_MODEL" in os.environ:
        from langchain_openai import ChatOpenAI  # Slow to import, and not every class needs it.

        options["llm"] = ChatOpenAI(model=os.environ["TOOLGAUGE_MODEL"], temperature=0)
    agent = agent_class(**options)
    if table:
        agent._initial_data_handle, agent._initial_data_peek = table["handle"], table

    message = getattr(sys.modules.get("agents.agent_interface"), "Message", SimpleNamespace)
    dialogue = [message(role=turn["role"], content=turn["content"]) for turn in task["messages"]]
    policy = task["additional_instructions"]
    extras = accepted(agent.run, {"additional_instructions": policy}) if policy or task["capability"] == 4 else {}
    return (await agent.run(dialogue if len(dialogue) > 1 else task["query"], **extras)).content


async def attempt(agent_class, task):
    async with Client(os.environ["TOOLGAUGE_MCP_URL"]) as server:
        work = asyncio.create_task(answer(agent_class, task, server))
        await asyncio.wait([work])
    return work.result()  # Raised out here, an error is not buried in the client's exception groups.


async def main(replies):
    agent_class = load(sys.argv[1] if len(sys.argv) == 2 else "")
    for line in sys.stdin.buffer:  # One task, or with --agent-stays-up one after another.
        task = json.loads(line)
        content = await attempt(agent_class, task)
        print(json.dumps({"uuid": task["uuid"], "answer": content or ""}), file=replies, flush=True)


stdout = sys.stdout
with contextlib.redirect_stdout(sys.stderr):  # What the class prints is its log, not its answer.
    asyncio.run(main(stdout))
