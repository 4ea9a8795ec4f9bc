// Points out what trips models in a list of tools.
import type { ToolDefinition } from "../../../formats/tools.js";
import { sample } from "../../../util/errors.js";
import { searchTerms } from "../../../util/words.js";
import { refusalsOf } from "./provider-rules.js";

const MAX_TOOLS_PER_REQUEST = 128;
/** The share of their words that two descriptions have in common, from which they count as the same. */
const ALIKE = 0.8;
/** Verbs that a model cannot tell apart. The first stands for its group. */
const SYNONYMS = [
  "get fetch read retrieve show",
  "create add insert new",
  "delete remove",
  "update edit modify",
  "search find query lookup",
].map(searchTerms);

export interface ToolProblem {
  kind: "refused" | "duplicate" | "undescribed";
  /** Absent where it is about the whole list. */
  tool?: string;
  /** The cause and the remedy. */
  message: string;
}

/** The gravest first. */
export function reviewTools(tools: ToolDefinition[]): ToolProblem[] {
  const problems: ToolProblem[] = [];
  if (tools.length > MAX_TOOLS_PER_REQUEST) {
    const message = `OpenAI and Groq take at most ${MAX_TOOLS_PER_REQUEST} tools, and there are ${tools.length}. Hide some, or run with --top-k-tools.`;
    problems.push({ kind: "refused", message });
  }
  for (const tool of tools)
    for (const message of refusalsOf(tool)) problems.push({ kind: "refused", tool: tool.name, message });
  return [...problems, ...nearDuplicates(tools), ...tools.flatMap(missingDescriptions)];
}

function missingDescriptions({ name, description, inputSchema }: ToolDefinition): ToolProblem[] {
  const messages: string[] = [];
  const nameTerms = searchTerms(name);
  if (description.trim() === "") messages.push("It has no description. Say what it does, and when to use it.");
  else if (searchTerms(description).every((term) => nameTerms.includes(term)))
    messages.push("Its description only repeats its name. Say when to use it, and what it returns.");
  const bare = Object.entries(inputSchema.properties ?? {})
    .filter(([, schema]) => !/"(description|enum|\$ref)":/.test(JSON.stringify(schema)))
    .map(([parameter]) => parameter);
  if (bare.length > 0) messages.push(`No description for the parameter(s) ${sample(bare)}.`);
  return messages.map((message) => ({ kind: "undescribed", tool: name, message }));
}

/** Each tool is held against the first earlier one that is like it, so a family of n tools makes n - 1 lines. */
function nearDuplicates(tools: ToolDefinition[]): ToolProblem[] {
  const profiles = tools.map(({ name, description }) => ({
    name,
    nameKey: nameKeyOf(name),
    terms: new Set(searchTerms(description).map(usualTerm)),
  }));
  return profiles.flatMap(({ name, nameKey, terms }, position): ToolProblem[] => {
    const earlier = profiles.slice(0, position);
    const sameText = earlier.find((other) => shareInCommon(terms, other.terms) >= ALIKE);
    const twin = sameText ?? earlier.find((other) => other.nameKey === nameKey);
    if (!twin) return [];
    const message = `Its ${sameText ? "description" : "name"} is nearly that of ${twin.name}. Merge the two, or say when to use which.`;
    return [{ kind: "duplicate", tool: name, message }];
  });
}

const usualTerm = (term: string): string => SYNONYMS.find((group) => group.includes(term))?.[0] ?? term;

/** Small words count in a name, and so does their order: to_csv is not from_csv. */
function nameKeyOf(name: string): string {
  const words = name.replace(/([a-z])([A-Z])/g, "$1 $2").split(/[^\p{L}\p{N}]+/u);
  return words.map((word) => usualTerm(searchTerms(word)[0] ?? word.toLowerCase())).join(" ");
}

function shareInCommon(left: Set<string>, right: Set<string>): number {
  let common = 0;
  for (const term of left) if (right.has(term)) common++;
  return common === 0 ? 0 : common / (left.size + right.size - common);
}
