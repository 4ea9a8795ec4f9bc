import { closeSync, mkdirSync, openSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../util/errors.js";
import { Database } from "../util/sqlite.js";

export const DEFAULT_STATE_FOLDER = ".toolgauge";
const LATEST_VERSION = 2;

const VERSION_1 = `
  CREATE TABLE keys (
    id TEXT PRIMARY KEY, sha256 TEXT NOT NULL UNIQUE, owner TEXT NOT NULL, scopes TEXT NOT NULL,
    created_at TEXT NOT NULL, revoked_at TEXT
  );
  CREATE TABLE instances (
    id TEXT PRIMARY KEY, secret TEXT NOT NULL UNIQUE, owner TEXT NOT NULL,
    challenge_id TEXT NOT NULL, capability INTEGER NOT NULL, domain TEXT NOT NULL, dataset_sha256 TEXT NOT NULL,
    agent_name TEXT NOT NULL, agent_version TEXT NOT NULL, run_group TEXT NOT NULL, external_run_id TEXT NOT NULL,
    tool_list TEXT NOT NULL, initial_data TEXT,
    started_ms INTEGER NOT NULL, expires_ms INTEGER NOT NULL, stopped_ms INTEGER,
    outcome TEXT, error TEXT NOT NULL DEFAULT '', answer TEXT, verdict TEXT,
    in_run INTEGER NOT NULL DEFAULT 0
  );
  CREATE INDEX instances_by_challenge ON instances (owner, challenge_id);
  CREATE INDEX instances_by_group ON instances (owner, run_group, capability, domain, dataset_sha256);
  CREATE INDEX running_instances ON instances (owner) WHERE outcome IS NULL;
  CREATE INDEX unwritten_instances ON instances (owner) WHERE outcome IS NOT NULL AND run_group != '' AND NOT in_run;
  CREATE TABLE calls (instance_id TEXT NOT NULL, position INTEGER NOT NULL, json TEXT NOT NULL, PRIMARY KEY (instance_id, position));
  CREATE TABLE tool_lists (id TEXT PRIMARY KEY, json TEXT NOT NULL);
  PRAGMA user_version = 1;`;

/**
 * Version 2 begins with the first instance of a suite that goes by name, which `instances.capability` then holds.
 * An instance whose episode has an end state gets a row in `end_states` when it starts, and the JSON when it ends.
 */
const TO_VERSION_2 = `
  CREATE TABLE end_states (instance_id TEXT PRIMARY KEY, json TEXT);
  PRAGMA user_version = 2;`;

export const versionOf = (state: Database): number => state.pragma("user_version", { simple: true }) as number;

/** Upgrades no further than needed, because an earlier release refuses a newer version. */
export function upgradeState(state: Database, needed: number): void {
  const upgrade = state.transaction(() => {
    if (versionOf(state) === 0) state.exec(VERSION_1);
    if (versionOf(state) === 1 && needed >= 2) state.exec(TO_VERSION_2);
  });
  upgrade.immediate();
}

export const statePath = (folder: string): string => join(folder, "api.sqlite");

/** Opens the agent API's keys and instances, and makes the file if it is not there. */
export function openState(folder: string): Database {
  const path = statePath(folder);
  let database: Database | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    // It holds the addresses of running instances, so it is for its owner's eyes only.
    closeSync(openSync(path, "a", 0o600));
    database = new Database(path);
    if (versionOf(database) > LATEST_VERSION)
      throw new InputError(`${path} was written by a newer Toolgauge.`, "Upgrade, or choose another --state.");
    database.pragma("journal_mode = WAL");
    upgradeState(database, 1);
    return database;
  } catch (error) {
    database?.close();
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot use ${path} (${messageOf(error)}).`, "Restore it, or choose another --state.");
  }
}
