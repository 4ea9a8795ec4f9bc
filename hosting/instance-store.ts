import type { Database, Statement } from "better-sqlite3";
import type { Attempt } from "../benchmark/attempt.js";
import { entryHead } from "../formats/entry-head.js";
import type { Outcome, RecordedCall } from "../formats/journal.js";
import type { SuiteCode } from "../formats/suite-key.js";
import type { Task } from "../formats/task.js";
import { noUsage } from "../formats/usage.js";
import { sha256 } from "../util/json.js";
import type { SubmissionReply } from "./contract.js";
import { upgradeState, versionOf } from "./state.js";

export interface RunGroup {
  owner: string;
  run_group: string;
  suite: SuiteCode;
}

export interface NewInstance extends RunGroup {
  id: string;
  /** The unguessable part of its MCP address. */
  secret: string;
  challenge_id: string;
  domain: string;
  dataset_sha256: string;
  agent_name: string;
  agent_version: string;
  external_run_id: string;
  initial_data: string | null;
  started_ms: number;
  expires_ms: number;
}

export interface Instance extends NewInstance {
  tool_list: string;
  stopped_ms: number | null;
  /** Null while it runs. */
  outcome: Outcome | null;
  error: string;
  answer: string | null;
  verdict: SubmissionReply["verdict"] | null;
}

/** How an instance ended. */
export interface Ending {
  outcome: Outcome;
  error: string;
  answer?: string;
  /** The end state, where the episode has one and it could be read. */
  state?: unknown;
}

/** The suite's column is named `capability`, as in version 1 of the state. */
const COLUMNS = "*, capability AS suite";
const IN_GROUP = "owner = :owner AND run_group = :run_group AND capability = :suite";

/** Every query on instances, their calls and their end states. */
export class InstanceStore {
  private readonly statements = new Map<string, Statement>();
  private keepsEndStates: boolean;

  constructor(private readonly state: Database) {
    this.keepsEndStates = versionOf(state) >= 2;
  }

  add({ suite, ...fields }: NewInstance, episode: { toolNames: string[]; hasEndState: boolean }): Instance {
    const json = JSON.stringify(episode.toolNames);
    const row = { ...fields, capability: suite, tool_list: sha256(json) };
    const columns = Object.keys(row);
    const needsVersion2 = typeof suite === "string" || episode.hasEndState;
    const insert = this.state.transaction(() => {
      if (needsVersion2) upgradeState(this.state, 2);
      this.sql("INSERT OR IGNORE INTO tool_lists VALUES (?, ?)").run(row.tool_list, json);
      this.sql(`INSERT INTO instances (${columns}) VALUES (${columns.map((name) => `:${name}`)})`).run(row);
      if (episode.hasEndState) this.sql("INSERT INTO end_states VALUES (?, NULL)").run(row.id);
    });
    insert.immediate();
    this.keepsEndStates ||= needsVersion2;
    return this.byId(row.id) as Instance;
  }

  byId(id: string): Instance | undefined {
    return this.where("id = ?", id)[0];
  }

  bySecret(secret: string): Instance | undefined {
    return this.where("secret = ?", secret)[0];
  }

  ofOwner(owner: string): Instance[] {
    return this.where("owner = ?", owner).reverse();
  }

  ofGroup(group: RunGroup): Instance[] {
    return this.where(IN_GROUP, group);
  }

  running(): Instance[] {
    return this.whereRunning("1");
  }

  /** The running instances whose time is up. */
  overdue(now: number): Instance[] {
    return this.whereRunning("expires_ms <= ?", now);
  }

  count(): number {
    return this.sql("SELECT count(*) FROM instances").pluck().get() as number;
  }

  countRunningOfOwner(owner: string): number {
    return this.sql("SELECT count(*) FROM instances WHERE owner = ? AND outcome IS NULL")
      .pluck()
      .get(owner) as number;
  }

  countRunningOfSuite(suite: SuiteCode): number {
    return this.whereRunning("capability = ?", suite).length;
  }

  solvers(owner: string, challengeId: string): { name: string; version: string }[] {
    return this.sql(
      "SELECT DISTINCT agent_name AS name, agent_version AS version FROM instances WHERE owner = ? AND challenge_id = ? AND verdict = 'accepted'",
    ).all(owner, challengeId) as { name: string; version: string }[];
  }

  datasetsOf(group: RunGroup): Pick<Instance, "domain" | "dataset_sha256">[] {
    return this.sql(`SELECT DISTINCT domain, dataset_sha256 FROM instances WHERE ${IN_GROUP}`).all(
      group,
    ) as Instance[];
  }

  /** The outcome and the end state are stored together or not at all. An instance that has ended stays as it is. */
  end(id: string, { outcome, error, answer, state }: Ending, stoppedMs: number): void {
    const update = this.state.transaction(() => {
      const { changes } = this.sql(
        "UPDATE instances SET outcome = ?, error = ?, answer = ?, stopped_ms = min(?, expires_ms) WHERE id = ? AND outcome IS NULL",
      ).run(outcome, error, answer ?? null, stoppedMs, id);
      if (changes > 0 && state !== undefined)
        this.sql("UPDATE end_states SET json = ? WHERE instance_id = ?").run(JSON.stringify(state), id);
    });
    update.immediate();
  }

  /** Whether the instance's episode has an end state, be it read yet or not. */
  hasEndState(id: string): boolean {
    return (
      this.keepsEndStates && this.sql("SELECT 1 FROM end_states WHERE instance_id = ?").get(id) !== undefined
    );
  }

  setVerdict(id: string, verdict: SubmissionReply["verdict"]): void {
    this.sql("UPDATE instances SET verdict = ? WHERE id = ?").run(verdict, id);
  }

  /** Groups with an ended instance that their run folder does not show yet. */
  unwrittenGroups(): RunGroup[] {
    return this.sql(
      "SELECT DISTINCT owner, run_group, capability AS suite FROM instances WHERE outcome IS NOT NULL AND run_group != '' AND NOT in_run",
    ).all() as RunGroup[];
  }

  markWritten(group: RunGroup): void {
    this.sql(`UPDATE instances SET in_run = 1 WHERE ${IN_GROUP} AND outcome IS NOT NULL AND NOT in_run`).run(
      group,
    );
  }

  /** An ended instance's record is final, so a late result is not added to it. */
  saveCall(id: string, position: number, call: RecordedCall): void {
    this.sql(
      "INSERT OR REPLACE INTO calls SELECT id, ?, ? FROM instances WHERE id = ? AND outcome IS NULL",
    ).run(position, JSON.stringify(call), id);
  }

  calls(id: string): RecordedCall[] {
    const rows = this.sql("SELECT json FROM calls WHERE instance_id = ? ORDER BY position").pluck().all(id);
    return rows.map((json) => JSON.parse(json as string));
  }

  toolNames(listId: string): string[] {
    return JSON.parse(this.sql("SELECT json FROM tool_lists WHERE id = ?").pluck().get(listId) as string);
  }

  /** An ended instance as a journal would have it. */
  entryOf(instance: Instance, task: Task): Attempt["entry"] {
    const { id, outcome, error, answer, started_ms, stopped_ms } = instance;
    return {
      ...entryHead(task),
      outcome: outcome ?? "harness_fault",
      error,
      answer: outcome === "answered" ? (answer ?? "") : "",
      duration_s: ((stopped_ms ?? started_ms) - started_ms) / 1000,
      calls: this.calls(id),
      state: this.endState(id),
      messages: [{ role: "log", content: `Instance ${id} ${instance.external_run_id}`.trim() }],
      usage: noUsage(),
      started_at: new Date(started_ms).toISOString(),
    };
  }

  private endState(id: string): unknown {
    if (!this.hasEndState(id)) return undefined;
    const json = this.sql("SELECT json FROM end_states WHERE instance_id = ?").pluck().get(id);
    return json === null ? undefined : JSON.parse(json as string);
  }

  /** In no order, so that SQLite reads its index of running instances and not the whole table. */
  private whereRunning(condition: string, ...parameters: (string | number)[]): Instance[] {
    const query = this.sql(`SELECT ${COLUMNS} FROM instances WHERE outcome IS NULL AND ${condition}`);
    return query.all(...parameters) as Instance[];
  }

  private where(condition: string, parameter: string | RunGroup): Instance[] {
    const query = this.sql(`SELECT ${COLUMNS} FROM instances WHERE ${condition} ORDER BY rowid`);
    return query.all(parameter) as Instance[];
  }

  private sql(text: string): Statement {
    const statement = this.statements.get(text) ?? this.state.prepare(text);
    this.statements.set(text, statement);
    return statement;
  }
}
