// A thread of a query process. If the parent is killed during a runaway query, only this can end it.
import { workerData as parentId } from "node:worker_threads";

setInterval(() => {
  if (process.ppid !== parentId) process.kill(process.pid, "SIGKILL");
}, 250);
