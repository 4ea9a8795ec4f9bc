import { randomBytes } from "node:crypto";

/** Opens the gateway, and a command's tools, for one task. */
export const newTaskKey = (): string => `tg-${randomBytes(24).toString("hex")}`;
