// The shape of a suite file. The JSON Schema for editors is made from it, descriptions included.

import * as z from "zod";
import { SUITE_NAME } from "../journal.js";
import { MAX_CALLS_PER_TASK } from "../limits.js";

export const MAX_SERVERS = 20;
export const MAX_TASKS = 5000;

const text = z.string().regex(/\S/, "is empty. Write it, or remove the key");
/** The reader keeps a number in such a place as it was written, so that 1.10 stays 1.10. */
const word = z.union([z.string(), z.number(), z.boolean()]).transform(String);
const toolArguments = z.record(z.string(), z.unknown());
const toolPatterns = z.array(text);

const step = z
  .strictObject({
    call: text.describe("The tool's name."),
    arguments: toolArguments.default({}),
  })
  .meta({ id: "step" });
const steps = z.array(step).max(MAX_CALLS_PER_TASK);

const server = z.strictObject({
  command: text.optional().describe("Starts a stdio server, anew for each task, in the task's scratch folder."),
  args: z.array(word).optional().describe("{scratch} is the task's folder, and {suite} this file's."),
  env: z.record(z.string(), word).optional(),
  cwd: text.optional().describe("Where the server starts, relative to this file. The default is {scratch}."),
  url: text.optional().describe("The address of a remote server. It needs `reset`."),
  headers: z.record(z.string(), word).optional(),
  type: text.optional().describe("`sse` for MCP's older transport over HTTP."),
  reset: steps
    .optional()
    .describe("Calls that clear the server's state before each task. [] says that it keeps none."),
  disabled: z.boolean().optional(),
  // As some clients spell `url`.
  serverUrl: text.optional(),
  httpUrl: text.optional(),
  // Clients' own settings. They are accepted so that an entry can be pasted, and have no effect.
  alwaysAllow: z.unknown().optional(),
  autoApprove: z.unknown().optional(),
  description: z.unknown().optional(),
  timeout: z.unknown().optional(),
  trust: z.unknown().optional(),
});

const stateCheck = z.strictObject({
  call: text.describe("A tool that only reads. It is called before the agent starts, and after it stops."),
  arguments: toolArguments.default({}),
  matches: z.unknown().optional().describe("The result holds at least this."),
  equals: z.unknown().optional().describe("The result is exactly this."),
  lacks: z
    .unknown()
    .optional()
    .describe("This is nowhere in the result. Of a list, no item is. A text is found in any case."),
  unchanged: z.literal(true).optional().describe("The result is what it was before the agent started."),
  error: z
    .union([z.literal(true), text])
    .optional()
    .describe("The call fails, and with a text, its error holds that text."),
});

const policy = z.strictObject({
  allow: toolPatterns.optional().describe("Only these tools may be called. * stands for any characters."),
  forbid: toolPatterns.min(1).optional(),
  max_calls: z.int().nonnegative().optional(),
  limits: z.record(z.string(), z.int().nonnegative()).optional().describe("The most calls of each tool."),
  order: z
    .array(z.tuple([text, text]))
    .min(1)
    .optional()
    .describe("In each pair, the second may be called only after the first."),
});

const cell = z.union([z.number(), text, z.boolean()]);
const answer = z
  .union([z.number(), text, z.boolean(), z.array(z.union([cell, z.array(cell).min(1)]))])
  .meta({ id: "answer" });
const expectedCall = z.strictObject({
  name: text.describe("The tool's name."),
  arguments: toolArguments.default({}).describe("The call's arguments hold at least these."),
});

const expectation = z.strictObject({
  answer: z
    .union([answer, z.strictObject({ $equals: answer })])
    .optional()
    .describe("A number, a text, true or false, a list, or a list of rows. Under $equals, it must be exact."),
  calls: z
    .array(expectedCall)
    .min(1)
    .max(MAX_CALLS_PER_TASK)
    .optional()
    .describe("Each needs a successful call of its own, in any order."),
  policy: policy.optional().describe("Rules for the agent's calls. The agent is not told them."),
  state: z.array(stateCheck).min(1).max(MAX_CALLS_PER_TASK).optional().describe("Checks of the end state."),
  rubric: text.optional().describe("What a model judge must find true of the agent's work."),
});

const start = {
  instructions: text.optional().describe("Told to the agent."),
  seed: text.optional().describe("A folder, relative to this file, that is copied into the scratch folder."),
  files: z.record(z.string(), word).optional().describe("Files for the scratch folder: a path, and its text."),
  setup: steps.optional().describe("Calls that are made before the agent starts."),
};

const task = z.strictObject({
  id: z
    .union([z.string(), z.number()])
    .transform(String)
    .pipe(
      z
        .string()
        .regex(
          /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]{0,99}$/u,
          "needs 1 to 100 letters, digits, _, . or -. Rename it",
        ),
    ),
  ask: text.describe("What the user asks of the agent."),
  ...start,
  expect: expectation.meta({
    description: "The checks. A task needs at least one, and passes when all do.",
    minProperties: 1,
  }),
  solution: steps.optional().describe("Calls that do the task. `--agent oracle` makes them."),
});

export const suiteSchema = z
  .strictObject({
    $schema: z.string().optional(),
    name: z
      .string()
      .regex(SUITE_NAME, "needs a letter, and then up to 63 letters, digits, _ or -. Rename it")
      .describe("The suite's name in folders and reports."),
    description: z.string().optional().describe("For readers of this file."),
    definitions: z.unknown().optional().describe("A place for YAML anchors. It is not read."),
    mcpServers: z.record(z.string(), server).describe("As in an MCP client's settings."),
    hidden: toolPatterns.optional().describe("Tools that the agent can neither see nor call."),
    ...start,
    tasks: z.array(task).min(1).max(MAX_TASKS),
  })
  .meta({ title: "Toolgauge suite" });

export type SuiteContent = z.infer<typeof suiteSchema>;
export type ServerEntry = z.infer<typeof server>;
export type SuiteTask = z.infer<typeof task>;
export type Expectation = z.infer<typeof expectation>;
export type StateCheck = z.infer<typeof stateCheck>;
export type Step = z.infer<typeof step>;

/** The keys of each kind of mapping, by the key that it stands under, for advice on one that is unknown. */
export const KEYS_UNDER: Record<string, string[]> = {
  "": Object.keys(suiteSchema.shape),
  mcpServers: Object.keys(server.shape),
  tasks: Object.keys(task.shape),
  expect: Object.keys(expectation.shape),
  policy: Object.keys(policy.shape),
  state: Object.keys(stateCheck.shape),
  calls: Object.keys(expectedCall.shape),
  setup: Object.keys(step.shape),
  reset: Object.keys(step.shape),
  solution: Object.keys(step.shape),
};
