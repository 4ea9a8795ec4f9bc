import { randomBytes } from "node:crypto";
import type { Database } from "better-sqlite3";
import { InputError, suggest } from "../util/errors.js";
import { sha256 } from "../util/json.js";
import { SCOPES, type Scope } from "./contract.js";

export interface ApiKey {
  id: string;
  owner: string;
  scopes: Scope[];
  created_at: string;
  revoked_at: string | null;
}

const SELECT = "SELECT id, owner, scopes, created_at, revoked_at FROM keys";

function toKey(row: unknown): ApiKey {
  const { scopes, ...rest } = row as Omit<ApiKey, "scopes"> & { scopes: string };
  return { ...rest, scopes: scopes.split(" ") as Scope[] };
}

/** The only time that the key itself is known. It is too random to guess, so a plain hash protects it. */
export function createKey(
  state: Database,
  { owner, scopes = SCOPES }: { owner?: string; scopes?: readonly string[] },
): ApiKey & { key: string } {
  const unknown = scopes.find((scope) => !SCOPES.includes(scope as Scope));
  if (unknown !== undefined)
    throw new InputError(`There is no scope "${unknown}".`, suggest(unknown, [...SCOPES]));
  if (owner !== undefined && !/^(?!\s)\P{Cc}{1,100}$/u.test(owner))
    throw new InputError("The owner's name is empty, too long or not printable.", "Give 1 to 100 characters.");
  const id = `key_${randomBytes(4).toString("hex")}`;
  const key = `tgk_${randomBytes(32).toString("hex")}`;
  state
    .prepare("INSERT INTO keys (id, sha256, owner, scopes, created_at) VALUES (?, ?, ?, ?, ?)")
    .run(id, sha256(key), owner ?? id, [...new Set(scopes)].join(" "), new Date().toISOString());
  return { ...(findKey(state, key) as ApiKey), key };
}

export function findKey(state: Database, key: string): ApiKey | undefined {
  const row = state.prepare(`${SELECT} WHERE sha256 = ? AND revoked_at IS NULL`).get(sha256(key));
  return row ? toKey(row) : undefined;
}

export function listKeys(state: Database): ApiKey[] {
  return state.prepare(`${SELECT} ORDER BY rowid`).all().map(toKey);
}

/** Takes a key's id, or the key itself, as when one has leaked. */
export function revokeKey(state: Database, idOrKey: string): ApiKey {
  const row = state
    .prepare(
      "UPDATE keys SET revoked_at = coalesce(revoked_at, ?) WHERE id = ? OR sha256 = ? RETURNING id, owner, scopes, created_at, revoked_at",
    )
    .get(new Date().toISOString(), idOrKey, sha256(idOrKey));
  if (!row) throw new InputError("There is no such key.", "See the ids with: toolgauge keys list");
  return toKey(row);
}
