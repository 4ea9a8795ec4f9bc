"""An agent on Python's standard library alone: MCP for the tools, and the gateway for a model.

benchmark-runner --capability 2 --domain hockey --agent-cmd "python3 examples/python/stdlib_agent.py"

With --model it asks that model. Without, it matches words, so that it also runs with no key.
"""

import json
import os
import re
import sys
import urllib.request


def post(url, body, headers):
    request = urllib.request.Request(url, json.dumps(body).encode(), {"Content-Type": "application/json", **headers})
    with urllib.request.urlopen(request) as response:
        return json.loads(response.read() or "null"), response.headers


class Tools:
    def __init__(self, url):
        self.url = url
        self.headers = {"Accept": "application/json, text/event-stream"}
        client = {"name": "stdlib-agent", "version": "1"}
        self.ask("initialize", {"protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": client})
        post(url, {"jsonrpc": "2.0", "method": "notifications/initialized"}, self.headers)

    def ask(self, method, params):
        reply, headers = post(self.url, {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}, self.headers)
        if headers["Mcp-Session-Id"]:
            self.headers["Mcp-Session-Id"] = headers["Mcp-Session-Id"]
        return reply["result"]

    def list(self):
        return self.ask("tools/list", {})["tools"]

    def call(self, name, arguments, attempts=6):
        """Calls again after a passing fault."""
        for _ in range(attempts):
            text = self.ask("tools/call", {"name": name, "arguments": arguments})["content"][0]["text"]
            if not re.match(r"Error calling API: (429|503|504)", text):
                break
        return text


def ask_model(task, tools, model):
    url = os.environ["OPENAI_BASE_URL"] + "/chat/completions"
    headers = {"Authorization": "Bearer " + os.environ["OPENAI_API_KEY"]}
    menu = [
        {"type": "function", "function": {"name": t["name"], "description": t["description"], "parameters": t["inputSchema"]}}
        for t in tools.list()
    ]
    brief = f"Answer briefly from the tools. {task['additional_instructions']}"
    if task["initial_data"]:
        brief += f" The starting table: {json.dumps(task['initial_data'])}"
    messages = [{"role": "system", "content": brief}, *task["messages"]]
    for _ in range(task["max_iterations"] + 1):
        request = {"model": model, "messages": messages, "tools": menu, "tool_choice": "auto"}
        message = post(url, request, headers)[0]["choices"][0]["message"]
        if not message.get("tool_calls"):
            return message["content"] or ""
        messages.append({**message, "content": message["content"] or ""})
        for call in message["tool_calls"]:
            text = tools.call(call["function"]["name"], json.loads(call["function"]["arguments"] or "{}"))
            messages.append({"role": "tool", "tool_call_id": call["id"], "content": text[:20000]})
    return ""


def match_words(task, tools):
    question = task["query"]
    values = {
        "integer": [int(number) for number in re.findall(r"\b\d+\b", question)],
        "string": re.findall(r"(?<=[a-z,] )[A-ZÀ-Ý]\w+(?: [A-ZÀ-Ý]\w+)*", question),
    }
    stems = lambda text: {word[:5] for word in re.findall(r"[a-z]{4,}", text.lower())}
    for tool in sorted(tools.list(), key=lambda t: -len(stems(question) & stems(t["name"] + " " + t["description"]))):
        left = {kind: list(found) for kind, found in values.items()}
        wanted = tool["inputSchema"].get("properties", {})
        arguments = {name: left[s["type"]].pop(0) for name, s in wanted.items() if left.get(s.get("type"))}
        if len(arguments) == len(wanted) and not any(left.values()):
            return tools.call(tool["name"], arguments)
    return "I can not answer."


if __name__ == "__main__":
    model = os.environ.get("CHAT_MODEL")
    for line in sys.stdin.buffer:  # One task, or with --agent-stays-up one after another.
        task = json.loads(line)
        tools = Tools(os.environ["TOOLGAUGE_MCP_URL"])
        answer = ask_model(task, tools, model) if model else match_words(task, tools)
        print(json.dumps({"uuid": task["uuid"], "answer": answer}), flush=True)
