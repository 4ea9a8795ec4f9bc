import { count } from "../../formats/figures.js";
import type { Journal } from "../../formats/journal.js";
import { sample } from "../../util/errors.js";

/** What a reader must know about how a run's model was asked, before quoting its score or cost. */
export function modelNotes(
  journal: Journal,
  maxCost: number | undefined = journal.seal?.max_cost ?? journal.header.max_cost,
): string[] {
  const { model } = journal.header.settings;
  const facts = journal.models.facts();
  if (!facts) return unmeteredNote(journal, maxCost);
  const notes: string[] = [];
  const asked = Object.keys(facts.requests);
  if (model && !asked.includes(model)) notes.push(`The agent never asked ${model}. It asked ${sample(asked)}.`);
  const adapted = Object.entries(facts.adaptations).map(
    ([note, times]) => `${note} (${count(times)} request(s))`,
  );
  if (adapted.length > 0) notes.push(`To fit the model's server, Toolgauge ${adapted.join("; ")}.`);
  if (facts.unpriced.length > 0 && journal.usage.cost_usd !== undefined)
    notes.push(`The cost leaves out ${sample(facts.unpriced)}, for lack of a price. Add it with --prices.`);
  if (facts.cut_by_model > 0)
    notes.push(
      `${count(facts.cut_by_model)} reply(s) rambled, or held only thoughts. Check the server's reasoning parser.`,
    );
  if (facts.unread_calls > 0)
    notes.push(
      `${count(facts.unread_calls)} reply(s) seem to hold a call as text, which was not run. Check the server's tool parser.`,
    );
  if (facts.short_prompts > 0) {
    notes.push(
      `For ${count(facts.short_prompts)} request(s), the server counted fewer prompt tokens than seem to have been sent. Check that it does not cut prompts.`,
    );
  }
  return notes;
}

function unmeteredNote(journal: Journal, maxCost: number | undefined): string[] {
  const { settings, hosted } = journal.header;
  const { model, provider, max_steps, max_tokens, allow_models, model_settings } = settings;
  const isLimited = [maxCost, max_steps, max_tokens, allow_models].some((limit) => limit !== undefined);
  const hasRun = settings.domains.some((domain) =>
    journal.uuids(domain).some((uuid) => journal.isFinished(domain, uuid)),
  );
  if (hosted || !hasRun || !(isLimited || model || provider || model_settings)) return [];
  const consequences = [
    ...(model ? [`nothing shows that ${model} was asked`] : []),
    ...(isLimited ? ["the budgets did not limit what the agent spent"] : []),
  ];
  const so = consequences.length > 0 ? `, so ${consequences.join(", and ")}` : "";
  return [
    `No model request was metered${so}. An agent of your own is metered when it asks through the gateway.`,
  ];
}
