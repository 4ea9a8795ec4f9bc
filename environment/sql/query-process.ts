// The entry point of a query process. SQLite cannot be interrupted, but a process can be killed.
import { writeFileSync } from "node:fs";
import { Worker } from "node:worker_threads";
import type { Database } from "better-sqlite3";
import { readFrames } from "./frames.js";
import { decodeRequest, encodeReply } from "./job-messages.js";
import { JOBS, type JobReply, type JobRequest } from "./jobs.js";
import { openDatabase } from "./open-database.js";

/** Not stdin and stdout, which Node may make non-blocking. */
const PIPE = 3;
const MAX_OPEN_DATABASES = 8;
const databases = new Map<string, Database>();

function databaseAt(path: string): Database {
  const open = databases.get(path);
  if (open) return open;
  const [oldest] = databases;
  if (oldest && databases.size >= MAX_OPEN_DATABASES) {
    oldest[1].close();
    databases.delete(oldest[0]);
  }
  const database = openDatabase(path);
  databases.set(path, database);
  return database;
}

function answer({ kind, database, input }: JobRequest): JobReply {
  try {
    return { output: JOBS[kind](() => databaseAt(database), input as never) };
  } catch (error) {
    return { fault: `${database} cannot be read: ${(error as Error).message}` };
  }
}

// Ctrl-C reaches the whole process group, but the parent decides when work ends.
process.on("SIGINT", () => undefined);
new Worker(new URL("./orphan-watch.js", import.meta.url), { workerData: Number(process.argv[2]) }).unref();

// Blocking reads and writes spare each call the event loop.
for (const frame of readFrames(PIPE)) {
  const request = decodeRequest(frame);
  for (const part of encodeReply(request, answer(request))) writeFileSync(PIPE, part);
}
