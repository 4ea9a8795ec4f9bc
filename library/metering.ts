import { LocalLedger, localPace, type Spending } from "../benchmark/metering/ledger.js";
import type { MeterSetup } from "../benchmark/metering/meter.js";
import { InputError } from "../formats/errors.js";
import { addUsage, Journal, noUsage, type RunSettings } from "../formats/journal.js";
import { priceOf, readPrices } from "../formats/prices.js";
import { repeatFolder } from "../formats/report-files.js";
import type { PreparedRun } from "./prepare-run.js";

export interface MeteringOptions {
  /** Dollars for the whole run, earlier sittings included. Tasks that it does not reach can be resumed. */
  maxCost?: number;
  /** Model requests, over all tasks. */
  requestsPerMinute?: number;
  /** A file of prices to override the bundled ones. */
  prices?: string;
}

/** What earlier sittings of these runs cost, with their repeats. */
export function spentSoFar(runs: PreparedRun[]): Spending {
  const journals = runs.flatMap(({ earlier, folder = "" }) => {
    const later = Array.from({ length: (earlier?.header.settings.repeats ?? 1) - 1 }, (_, at) =>
      Journal.open(repeatFolder(folder, at + 2)),
    );
    return [earlier, ...later];
  });
  const usage = noUsage();
  for (const journal of journals) addUsage(usage, journal?.usage ?? {});
  const total = usage.cost_usd ?? 0;
  return { total, perRequest: total / (usage.model_calls || 1) };
}

/** The prices and limits that all of a run's tasks share. A budget that could not be kept is refused. */
export function meterSetup(
  { maxCost, requestsPerMinute, prices: file }: MeteringOptions,
  runs: RunSettings[],
  spent: Spending,
): MeterSetup {
  const prices = readPrices(file);
  if (!((maxCost ?? 0) >= 0 && (requestsPerMinute ?? 1) > 0))
    throw new InputError("A budget or rate is out of range.", "Give a positive number.");
  for (const { model, allow_models, agent } of runs) {
    if (model && allow_models && !allow_models.includes(model))
      throw new InputError(`The model ${model} is not among --allow-model.`, "Add it, or choose another.");
    const unpriced =
      maxCost !== undefined && [model ?? [], allow_models ?? []].flat().find((name) => !priceOf(prices, name));
    if (unpriced) {
      throw new InputError(
        `--max-cost cannot be kept, because ${unpriced} has no price.`,
        `Give --prices a JSON file such as {"${unpriced}": {"input": 2, "output": 8}}, in dollars per million tokens.`,
      );
    }
    if (
      maxCost !== undefined &&
      !["react", "command", "baseline", "oracle", "noop"].includes(agent) &&
      !model
    ) {
      throw new InputError(
        "--max-cost cannot be kept for an agent that calls its model by itself.",
        "Run it with --agent-cmd, or send its requests through context.meter and name its --model.",
      );
    }
  }
  return {
    prices,
    cost: maxCost === undefined ? undefined : new LocalLedger(maxCost, spent),
    nextTurn: requestsPerMinute ? localPace(requestsPerMinute) : undefined,
  };
}
