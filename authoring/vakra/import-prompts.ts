import type { JudgePrompts } from "../../formats/vakra/judge-prompts.js";
import { dottedName, parsePython, stringLiteral, Unsupported } from "./python-source.js";

export function readPrompts(file: string): JudgePrompts {
  const assignments = parsePython(file).body.filter((step) => step.nodeType === "Assign");
  const prompt = (name: string): string => {
    const step = assignments.findLast(({ targets }) => dottedName(targets[0]) === name);
    const text = stringLiteral(step?.value);
    if (text === undefined) throw new Unsupported(step?.lineno ?? 1, `${name} is not a plain string here`);
    return text;
  };
  return { correctness: prompt("CorrectnessPrompt"), groundedness: prompt("GroundednessPrompt") };
}
