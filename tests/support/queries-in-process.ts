import { beforeAll, vi } from "vitest";
import { FrameReader } from "../../environment/sql/frames.js";
import { decodeRequest, encodeReply } from "../../environment/sql/job-messages.js";
import { JOBS } from "../../environment/sql/jobs.js";
import { openDatabase } from "../../environment/sql/open-database.js";
import * as queryProcesses from "../../environment/sql/start-process.js";

/**
 * Runs this file's SQL in the test's own process, by the same jobs and messages as in a query process.
 * A small run spends most of its time on starting those. Nothing can stop a runaway query here.
 */
export function runQueriesInProcess() {
  beforeAll(() => {
    const spy = vi.spyOn(queryProcesses, "startQueryProcess").mockImplementation(startStandIn);
    return () => spy.mockRestore();
  });
}

function startStandIn(onReply) {
  const requests = new FrameReader();
  const replies = new FrameReader();
  const databases = new Map();
  let isKilled = false;

  function databaseAt(path) {
    if (!databases.has(path)) databases.set(path, openDatabase(path));
    return databases.get(path);
  }

  function answer({ kind, database, input }) {
    try {
      return { output: JOBS[kind](() => databaseAt(database), input) };
    } catch (error) {
      return { fault: `${database} cannot be read: ${error.message}` };
    }
  }

  function serve(frame) {
    if (isKilled) return;
    const request = decodeRequest(frame);
    for (const part of encodeReply(request, answer(request))) {
      for (const reply of replies.push(part)) onReply(reply);
    }
  }

  return {
    send(bytes) {
      for (const frame of requests.push(bytes)) setImmediate(serve, frame);
    },
    kill() {
      isKilled = true;
      for (const database of databases.values()) database.close();
    },
  };
}
