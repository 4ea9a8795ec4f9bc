// Writes the JSON Schema of suite files. Run `npx jiti scripts/suite-schema.ts` after a change to their zod schema.
import { execSync } from "node:child_process";
import { JSON_SCHEMA_FILE, suiteJsonSchema } from "../formats/suite-file/json-schema.js";
import { writeJsonFile } from "../util/write-file.js";

writeJsonFile(JSON_SCHEMA_FILE, suiteJsonSchema());
execSync(`npx biome format --write ${JSON_SCHEMA_FILE}`, { stdio: "inherit" });
