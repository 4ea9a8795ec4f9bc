import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { InputError } from "../util/errors.js";
import { isRecord } from "../util/json.js";
import { checked, checkFormat } from "../util/json-file.js";
import { fileLines } from "../util/lines.js";
import { domainNameSchema } from "./catalog.js";
import { exchangeSchema, modelSettingsSchema } from "./model-records.js";
import { ModelTally } from "./model-tally.js";
import { addUsage, noUsage, type Usage, usageSchema } from "./usage.js";

export const JOURNAL_FORMAT = "toolgauge-journal";
/** The newest that can be read. `formatVersionFor` says which is written. */
export const JOURNAL_VERSION = 2;

/** How a task ended. `refused` and `harness_fault` are not the agent's doing, and only they are tried again. */
export const OUTCOMES = [
  "answered",
  "agent_error",
  "time_limit",
  "iteration_limit",
  "tool_call_limit",
  "step_limit",
  "token_limit",
  "context_limit",
  "reply_cut",
  "refused",
  "harness_fault",
] as const;
export type Outcome = (typeof OUTCOMES)[number];

export const isNotAgents = (outcome: Outcome | undefined): outcome is "refused" | "harness_fault" =>
  outcome === "refused" || outcome === "harness_fault";

export const FAULT_KINDS = ["error", "rate_limit", "timeout"] as const;

const faultsSchema = z.object({
  rate: z.number(),
  kinds: z.array(z.enum(FAULT_KINDS)),
  tools: z.array(z.string()).optional(),
});
export type FaultSettings = z.infer<typeof faultsSchema>;

export const SUITE_NAME: RegExp = /^[A-Za-z][\w-]{0,63}$/;

/** A suite's name becomes part of a folder's name, and must not be taken for a capability's. */
export const suiteIdSchema: z.ZodString = z
  .string()
  .regex(SUITE_NAME, "a suite's name is a letter, and then up to 63 letters, digits, _ or -")
  .regex(/^(?!capability_\d)/i, "names such as capability_2 are VAKRA's");

/** Everything that can change a task's result. A resumed run must have the same. */
const settingsSchema = z.object({
  /** A run has either this or `suite`. */
  capability: z.literal([1, 2, 3, 4]).optional(),
  suite: suiteIdSchema.optional(),
  domains: z.array(domainNameSchema),
  split: z.enum(["test", "train"]).optional(),
  max_samples_per_domain: z.number().nullable(),
  agent: z.string(),
  agent_sha256: z.string().nullable(),
  provider: z.string().nullable(),
  model: z.string().nullable(),
  temperature: z.number().nullable(),
  model_settings: modelSettingsSchema.optional(),
  top_k_tools: z.number(),
  /** The provider's cap on tools, or 0 for none. Recorded only where `top_k_tools` is 0 or above 128. */
  max_tools: z.number().optional(),
  max_iterations: z.number(),
  timeout_s: z.number(),
  tool_timeout_s: z.number(),
  /** The embedder that ranks tools for the shortlist. Without one, words do. */
  shortlist_embedder: z.string().optional(),
  /** Only in a suite with documents. */
  retriever: z.enum(["fts5", "chroma"]).optional(),
  embedder: z.string().optional(),
  repeats: z.number().optional(),
  /** With its secrets hidden. */
  agent_command: z.string().optional(),
  agent_stays_up: z.boolean().optional(),
  seed: z.number().optional(),
  faults: faultsSchema.optional(),
  max_tool_calls: z.number().optional(),
  max_steps: z.number().optional(),
  max_tokens: z.number().optional(),
  allow_models: z.array(z.string()).optional(),
});
export type RunSettings = z.infer<typeof settingsSchema>;

export const headerSchema = z.object({
  type: z.literal("run"),
  format: z.literal(JOURNAL_FORMAT),
  version: z.number(),
  toolgauge: z.string(),
  /** Tells two builds of one version apart. */
  build: z.string().optional(),
  /** Of the rules at the time. No report of this run can have had earlier ones. */
  rules_version: z.number().optional(),
  node: z.string().optional(),
  started_at: z.string(),
  dataset: z.object({ name: z.string(), path: z.string(), starter: z.boolean(), sha256: z.string() }),
  /** A hash of each file that the run rests on, gold included, so that a change can be named. */
  dataset_files: z.record(z.string(), z.string()).optional(),
  /** Of what only the live tools can tell, such as their descriptions, where the suite gives one. */
  tools_sha256: z.string().optional(),
  settings: settingsSchema.refine(
    ({ capability, suite }) => (capability === undefined) !== (suite === undefined),
    "needs either a capability or a suite",
  ),
  /** The model's server, unless it is the provider's usual one. A key in its query is hidden. */
  server: z.string().optional(),
  /** Of the built-in ReAct agent, which another agent may wrap. Absent means 1. It is outside the content hash. */
  prompt_version: z.int().positive().optional(),
  /** Not among the settings, because a resumed run may raise it. */
  max_cost: z.number().optional(),
  /** How many tasks of each domain were asked for. They are the first so many of its input file. */
  tasks: z.record(z.string(), z.number()),
  /** A remote agent chose its own tasks, so those asked for are the ones in the journal. */
  hosted: z.boolean().optional(),
});
export type RunHeader = z.infer<typeof headerSchema>;

export const versionName = ({ toolgauge, build }: { toolgauge?: string; build?: string }): string =>
  `${toolgauge}${build ? ` (build ${build})` : ""}`;

export const promptVersionOf = (header: RunHeader): number => header.prompt_version ?? 1;

const recordedCallSchema = z.object({
  name: z.string(),
  arguments: z.record(z.string(), z.unknown()),
  /** Null when the task ended first. A long text is kept as an excerpt, with the hash of the whole. */
  result: z.object({ text: z.string(), is_error: z.boolean(), sha256: z.string().optional() }).nullable(),
  /** From the start of the task. */
  started_ms: z.number().optional(),
  duration_ms: z.number(),
});
export type RecordedCall = z.infer<typeof recordedCallSchema>;

export const taskEntrySchema = z.object({
  type: z.literal("task"),
  domain: z.string(),
  uuid: z.string(),
  turn_id: z.number(),
  query: z.string(),
  outcome: z.enum(OUTCOMES),
  error: z.string(),
  answer: z.string(),
  duration_s: z.number(),
  /** The part of that spent on the request rate, a budget or a failing server. It is not the agent's. */
  waited_s: z.number().optional(),
  /** The id of the tool list, and the positions in it that were offered; null stands for all. */
  tools: z.object({ list: z.string(), offered: z.array(z.number()).nullable() }).nullable(),
  calls: z.array(recordedCallSchema),
  /** The tools' state when the agent had stopped, in a suite whose tasks change it. */
  state: z.unknown().optional(),
  messages: z.array(z.unknown()),
  usage: usageSchema,
  exchanges: z.array(exchangeSchema).optional(),
  started_at: z.string().optional(),
  /** Set on the crashes with which a run opened and then stopped. A resumed run tries them again. */
  to_retry: z.boolean().optional(),
  /** Of the entry's content, without its times and messages. */
  sha256: z.string().optional(),
});
export type TaskEntry = z.infer<typeof taskEntrySchema>;

const toolListSchema = z.object({ type: z.literal("tools"), id: z.string(), names: z.array(z.string()) });
export type ToolListEntry = z.infer<typeof toolListSchema>;

/** Written each time that a run stops or ends. */
const sealSchema = z.object({
  type: z.literal("seal"),
  content_sha256: z.string(),
  /** Of every byte before this line. */
  journal_sha256: z.string(),
  /** The version and build that wrote the entries since the last seal. */
  toolgauge: z.string().optional(),
  build: z.string().optional(),
  max_cost: z.number().optional(),
});
export type Seal = z.infer<typeof sealSchema>;

export type JournalEntry = RunHeader | ToolListEntry | TaskEntry | Seal;

const ENTRY_SCHEMAS: Record<string, z.ZodType<JournalEntry>> = { tools: toolListSchema, seal: sealSchema };

interface TaskPosition {
  offset: number;
  length: number;
  outcome: Outcome;
  isFinished: boolean;
}

export const journalPath = (folder: string): string => join(folder, "journal.jsonl");

/** An index over a run's journal. Entries stay on disk, so a run of any size fits in memory. */
export class Journal {
  readonly toolLists = new Map<string, string[]>();
  /** What all attempts used, including those that a fault cut short. */
  readonly usage: Usage = noUsage();
  readonly models = new ModelTally();
  /** Where the last whole entry ends. Whatever follows was cut short by a crash. */
  size = 0;
  /** The latest seal, and where its line starts and ends. */
  seal?: Seal;
  sealedBytes?: { start: number; end: number };
  /** The versions of Toolgauge that attempted its tasks. */
  readonly versions = new Set<string>();
  private hasUnsealedTasks = false;
  private readonly positions = new Map<string, Map<string, TaskPosition>>();

  constructor(
    readonly path: string,
    readonly header: RunHeader,
  ) {}

  /** Undefined when the folder has no journal, or a crash came before its first line was whole. */
  static open(folder: string): Journal | undefined {
    const path = journalPath(folder);
    if (!existsSync(path)) return undefined;
    let journal: Journal | undefined;
    let lineNumber = 0;
    for (const { bytes, offset, terminated } of fileLines(path)) {
      const label = `${path}, line ${++lineNumber}`;
      const content = parseLine(bytes);
      if (content === undefined && !terminated) break;
      if (content === undefined && bytes.toString().trim() !== "") {
        throw new InputError(
          `${label} is damaged, or the file is no longer UTF-8.`,
          "Restore it, or delete that line and resume to run its task again.",
        );
      }
      if (!journal) {
        checkFormat(content, JOURNAL_FORMAT, JOURNAL_VERSION, path);
        journal = new Journal(path, checked(headerSchema, content, label));
      } else if (isRecord(content)) {
        const schema = Object.hasOwn(ENTRY_SCHEMAS, String(content.type))
          ? ENTRY_SCHEMAS[String(content.type)]
          : undefined;
        journal.index(checked(schema ?? taskEntrySchema, content, label), offset, bytes.length);
      }
      journal.size = offset + bytes.length + (terminated ? 1 : 0);
    }
    return journal;
  }

  /** Notes where an entry is. A later entry for a task replaces an earlier one. */
  index(entry: JournalEntry, offset: number, length: number): void {
    if (entry.type === "tools") this.toolLists.set(entry.id, entry.names);
    if (entry.type === "seal") {
      this.seal = entry;
      this.sealedBytes = { start: offset, end: offset + length + 1 };
      if (this.hasUnsealedTasks) this.versions.add(versionName(entry.toolgauge ? entry : this.header));
      this.hasUnsealedTasks = false;
    }
    if (entry.type !== "task") return;
    if (this.versions.size === 0) this.versions.add(versionName(this.header));
    this.hasUnsealedTasks = true;
    const inDomain = this.positions.get(entry.domain) ?? new Map<string, TaskPosition>();
    const { outcome, to_retry } = entry;
    const isFinished = outcome !== "harness_fault" && !to_retry;
    this.positions.set(entry.domain, inDomain.set(entry.uuid, { offset, length, outcome, isFinished }));
    addUsage(this.usage, entry.usage);
    this.models.add(entry);
  }

  /** Which of a domain's tasks the run covers. */
  askedOf(domain: string, all: string[]): string[] {
    const { hosted, tasks } = this.header;
    return hosted ? all.filter((uuid) => this.outcomeOf(domain, uuid)) : all.slice(0, tasks[domain]);
  }

  outcomeOf(domain: string, uuid: string): Outcome | undefined {
    return this.positions.get(domain)?.get(uuid)?.outcome;
  }

  /** Where the task's newest entry is, which orders tasks by when they were last tried. */
  offsetOf(domain: string, uuid: string): number | undefined {
    return this.positions.get(domain)?.get(uuid)?.offset;
  }

  isFinished(domain: string, uuid: string): boolean {
    return this.positions.get(domain)?.get(uuid)?.isFinished ?? false;
  }

  /** How many tasks have a result that stands. */
  countFinished(): number {
    const all = [...this.positions.values()].flatMap((inDomain) => [...inDomain.values()]);
    return all.filter(({ isFinished }) => isFinished).length;
  }

  uuids(domain: string): string[] {
    return [...(this.positions.get(domain)?.keys() ?? [])];
  }

  entry(domain: string, uuid: string): TaskEntry | undefined {
    const [entry] = this.entries(domain, [uuid]);
    return entry;
  }

  /** The newest entry of each of these tasks that has one, in the order given. */
  *entries(domain: string, uuids: Iterable<string> = this.uuids(domain)): Generator<TaskEntry> {
    const descriptor = openSync(this.path, "r");
    try {
      for (const uuid of uuids) {
        const position = this.positions.get(domain)?.get(uuid);
        if (!position) continue;
        const bytes = Buffer.allocUnsafe(position.length);
        readSync(descriptor, bytes, 0, position.length, position.offset);
        yield JSON.parse(bytes.toString("utf8"));
      }
    } finally {
      closeSync(descriptor);
    }
  }
}

function parseLine(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString("utf8").replace(/^\uFEFF/, ""));
  } catch {
    return undefined;
  }
}
