import { describe } from "vitest";
import { startRedis } from "../support/redis.js";
import { SUBJECTS, suiteContract } from "../support/suite-contract.js";

describe.each(SUBJECTS)("$name", (subject) => suiteContract(subject, startRedis));
