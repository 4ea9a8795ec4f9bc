import { answerText } from "../../formats/task.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import type { Dataset } from "../../formats/vakra/dataset.js";
import { writeUniverses } from "../../formats/vakra/universes.js";
import { sha256 } from "../../util/json.js";
import { writeJsonArray } from "../../util/write-file.js";
import type { Draft } from "./draft.js";

/** An id in VAKRA's form. It follows from the questions, and says nothing about the answer. */
export function taskId(capability: Capability, domain: string, { turns }: Draft): string {
  const hash = sha256(JSON.stringify([capability, domain, turns.map(({ query }) => query)]));
  return `${hash.slice(0, 12)}-${hash.slice(12, 24)}`;
}

/** Writes a domain's input and gold files, in VAKRA's schema. */
export function writeTaskFiles(
  dataset: Dataset,
  capability: Capability,
  domain: string,
  drafts: Draft[],
): void {
  const identified = drafts.map((draft) => ({ ...draft, uuid: taskId(capability, domain, draft) }));
  const inputs = identified.map(({ uuid, turns, instructions = "" }) => ({
    uuid,
    domain,
    num_turns: turns.length,
    dialogue: {
      turns: turns.map(({ query, answer }, turn_id) => ({
        turn_id,
        query,
        answer: turn_id < turns.length - 1 ? answerText(answer) : undefined,
      })),
    },
    additional_instructions: instructions,
  }));
  const gold = identified.map(({ uuid, template, turns, instructions, policy, modelWritten }) => ({
    uuid,
    domain,
    template,
    model_written: modelWritten,
    additional_instructions: instructions,
    policy,
    passages: turns.at(-1)?.passages?.length ? turns.at(-1)?.passages : undefined,
    output: turns.map(({ query, answer, calls, responses }, turn_id) => ({
      turn_id,
      query,
      answer,
      sequence: { tool_call: calls, tool_response: responses },
    })),
  }));
  if (capability === 1) {
    writeUniverses(
      dataset.universesPath(domain),
      identified.flatMap(({ uuid, universe }) => (universe ? [[uuid, universe]] : [])),
    );
  }
  writeJsonArray(dataset.inputPath(capability, domain), inputs, 0);
  writeJsonArray(dataset.goldPath(capability, domain), gold, 0);
}
