import { Option } from "commander";
import { DEFAULT_STATE_FOLDER } from "../hosting/state.js";

export const stateOption = (): Option =>
  new Option("--state <dir>", "where the agent API keeps keys and instances")
    .default(DEFAULT_STATE_FOLDER)
    .env("TOOLGAUGE_STATE");
