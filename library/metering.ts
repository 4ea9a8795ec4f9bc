import { isBuiltIn } from "../agents/create-agent.js";
import { LocalLedger, localPace, type Spending } from "../benchmark/metering/ledger.js";
import type { MeterSetup } from "../benchmark/metering/meter.js";
import { SizeGuess } from "../benchmark/metering/reservations.js";
import { Journal, type RunSettings } from "../formats/journal.js";
import { repeatFolder } from "../formats/report-files.js";
import { addUsage, noUsage } from "../formats/usage.js";
import { PriceList, readOwnRates } from "../models/prices.js";
import { InputError } from "../util/errors.js";

export interface MeteringOptions {
  /** Dollars for the whole run, with what it spent before it was resumed. Tasks that it does not reach can be resumed. */
  maxCost?: number;
  /** Model requests, over all tasks. */
  requestsPerMinute?: number;
  /** A file of prices to override the list prices. */
  prices?: string;
}

/** What these runs cost before they were resumed, with their repeats. */
export function spentSoFar(runs: { earlier?: Journal; folder?: string }[]): Spending {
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
export async function meterSetup(
  {
    maxCost,
    requestsPerMinute,
    prices: file,
    provider,
    baseUrl,
  }: MeteringOptions & { provider?: string; baseUrl?: string },
  runs: RunSettings[],
  spent: Spending,
): Promise<MeterSetup> {
  const prices = new PriceList(readOwnRates(file), {
    provider: runs[0]?.provider ?? provider ?? "openai",
    baseUrl,
  });
  if (!((maxCost ?? 0) >= 0 && (requestsPerMinute ?? 1) > 0))
    throw new InputError("A budget or rate is out of range.", "Give a positive number.");
  for (const run of runs) {
    const { model, allow_models, agent } = run;
    if (model && allow_models && !allow_models.includes(model))
      throw new InputError(`The model ${model} is not among --allow-model.`, "Add it, or choose another.");
    for (const name of [model ?? [], allow_models ?? []].flat()) {
      // This also loads the list prices before the first task needs them.
      if ((await prices.of(name)) || maxCost === undefined) continue;
      throw new InputError(
        `--max-cost cannot be kept, because ${name} has no price.`,
        `Give --prices a JSON file such as {"${name}": {"input": 2, "output": 8}}, in dollars per million tokens.`,
      );
    }
    if (
      maxCost !== undefined &&
      !isBuiltIn(run) &&
      agent !== "command" &&
      !(model ?? run.provider ?? provider)
    ) {
      throw new InputError(
        "--max-cost cannot be kept for an agent that calls its model by itself.",
        "Send its requests to context.gateway, and name its --provider or --model.",
      );
    }
  }
  return {
    prices,
    guess: new SizeGuess(),
    cost: maxCost === undefined ? undefined : new LocalLedger(maxCost, spent),
    nextTurn: requestsPerMinute ? localPace(requestsPerMinute) : undefined,
  };
}
