import type { Database } from "better-sqlite3";
import type { Passage } from "../../formats/vakra/documents.js";
import { fold, isStopWord } from "../../util/words.js";
import { prepare } from "../catalog/run-query.js";
import { type Hit, toStored } from "./retriever.js";

const MAX_QUERY_WORDS = 64;

export function writeIndex(database: Database, passages: readonly Passage[]): void {
  database.exec(`CREATE VIRTUAL TABLE passages USING fts5(
    words, id UNINDEXED, text UNINDEXED, from_clapnq UNINDEXED, tokenize = 'porter unicode61')`);
  const insert = database.prepare(
    "INSERT INTO passages (rowid, words, id, text, from_clapnq) VALUES (?, ?, ?, ?, ?)",
  );
  database.transaction(() => {
    passages.forEach(({ id, text, from_clapnq }, position) => {
      insert.run(position, wordsOf(text).join(" "), id, text, from_clapnq ? 1n : 0n);
    });
  })();
}

/** Ranks by BM25. Each word is quoted, so nothing in a question is taken for FTS5's syntax. */
export function searchIndex(database: Database, question: string, count: number): Hit[] {
  const words = [...new Set(wordsOf(question))];
  const telling = words.filter((word) => !isStopWord(word));
  const terms = (telling.length > 0 ? telling : words).slice(0, MAX_QUERY_WORDS).map((word) => `"${word}"`);
  if (terms.length === 0) return [];
  const sql = "SELECT rowid, id, text, from_clapnq, rank FROM passages(?) ORDER BY rank, rowid LIMIT ?";
  const rows = prepare(database, sql).all(terms.join(" OR "), BigInt(count)) as [
    bigint,
    string,
    string,
    bigint,
    number,
  ][];
  return rows.map(([position, id, text, flag, rank]) => ({
    ...toStored({ id, text, from_clapnq: flag === 1n }, Number(position)),
    distance: Math.round(1e6 / (1 - rank)) / 1e6,
  }));
}

/** Scripts without spaces are taken a character at a time. */
function wordsOf(text: string): string[] {
  return (
    fold(text)
      .replace(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu, " $& ")
      .match(/[\p{L}\p{N}\p{M}]+/gu) ?? []
  );
}
