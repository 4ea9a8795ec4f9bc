import type { Database } from "better-sqlite3";
import type { Command } from "commander";
import { SCOPES } from "../../hosting/contract.js";
import { createKey, listKeys, revokeKey } from "../../hosting/keys.js";
import { openState } from "../../hosting/state.js";
import { collect } from "../options.js";
import { print, printJson, printNotice, table } from "../output.js";
import { stateOption } from "../state-option.js";

interface Flags {
  state: string;
  owner?: string;
  scopes?: string[];
  json?: boolean;
}

function withState<T>(folder: string, use: (state: Database) => T): T {
  const state = openState(folder);
  try {
    return use(state);
  } finally {
    state.close();
  }
}

export function define(command: Command): void {
  const action = (name: string, summary: string): Command =>
    command
      .command(name)
      .description(summary)
      .addOption(stateOption())
      .option("--data <dir>", "not needed: keys belong to the state, not to a dataset")
      .option("--json", "print JSON");

  action("create", "Make a key. It is shown this once")
    .option("--owner <name>", "keys of one owner share their instances (default: an owner of its own)")
    .option("--scope, --scopes <scope...>", `what it may do (default: all of ${SCOPES.join(", ")})`, collect)
    .action(({ state, owner, scopes, json }: Flags) => {
      const made = withState(state, (database) => createKey(database, { owner, scopes }));
      if (json) return printJson(made);
      print(made.key);
      printNotice(`Made ${made.id} for ${made.owner}. Keep the key now: only its hash is stored.`);
    });

  action("list", "List the keys").action(({ state, json }: Flags) => {
    const keys = withState(state, listKeys);
    if (json) return printJson(keys);
    if (keys.length === 0) return printNotice("There are no keys. Make one with: toolgauge keys create");
    const rows = keys.map(({ id, owner, scopes, created_at, revoked_at }) => [
      id,
      owner,
      created_at.slice(0, 10),
      revoked_at ? "revoked" : "active",
      scopes.length === SCOPES.length ? "all" : scopes.join(","),
    ]);
    print(table([["id", "owner", "created", "status", "scopes"], ...rows]));
  });

  action("revoke", "Refuse a key from now on, also on a running server")
    .argument("<id>", "the key's id, or the key itself")
    .action((id: string, { state, json }: Flags) => {
      const revoked = withState(state, (database) => revokeKey(database, id));
      if (json) printJson(revoked);
      else print(`Revoked ${revoked.id} of ${revoked.owner}.`);
    });
}
