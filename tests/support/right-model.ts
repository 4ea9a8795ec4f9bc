// A stand-in model that knows the gold: it makes each gold call in turn, and then gives the gold answer.

import { answerText } from "../../formats/task.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import type { Dataset } from "../../formats/vakra/dataset.js";
import type { Reply, Seen } from "./model-server.js";

export function rightModel(dataset: Dataset, ...capabilities: Capability[]): (seen: Seen) => Reply {
  const all = capabilities.flatMap((capability) =>
    dataset
      .taskDomains(capability)
      .flatMap((domain) => [...(dataset.gold(capability, domain)?.values() ?? [])]),
  );
  const golds = new Map(all.map((gold) => [gold.query, gold]));
  return ({ question, results }) => {
    const gold = golds.get(question);
    if (!gold) throw new Error(`No task asks: ${question}`);
    const call = gold.calls[results.length];
    return call
      ? { calls: [{ name: call.name, arguments: call.arguments }] }
      : { text: answerText(gold.answer) };
  };
}
