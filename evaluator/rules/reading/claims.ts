// The numbers, dates and names in an answer that are neither gold nor taken from the question.
import { isStopWord } from "../../../util/words.js";
import { datesIn, monthOf } from "../text/dates.js";
import { countsWords, isListMarker, isYearEnding, rowNumbers } from "../text/markers.js";
import { placesOf } from "../text/places.js";
import { type Quantity, quantitiesIn } from "../text/quantities.js";
import { isDenied } from "../text/stance.js";
import {
  coverage,
  gapAt,
  initialsOf,
  isCapitalised,
  keyAt,
  type Span,
  startsSentence,
  type Token,
  textOf,
  tokenize,
} from "../text/tokens.js";
import { unitAt } from "../text/units.js";
import { isNeutral } from "../text/vocabulary.js";
import type { Case } from "./case.js";
import type { Fact } from "./evidence.js";
import { type Scan, scan } from "./mentions.js";
import type { Question } from "./question.js";
import type { ValueKind } from "./values.js";

export interface Claim extends Span {
  kind: ValueKind;
  quantity?: Quantity;
  dates?: string[];
  /** The cell of a tool result that it repeats. */
  fact?: Fact;
}

const LABEL_WORD = /^(usd|eur|gbp|json|sql|api|url|n|s|e|w)$/;

export function claimsIn(tokens: Token[], found: Scan, input: Case, question: Question): Claim[] {
  const reader = new ClaimReader(tokens, found, input, question);
  // Each step takes its tokens, so that the day of a date or the number in a name is not read again.
  reader.readSpelledOut();
  reader.readDates();
  reader.readCells();
  reader.readNumbers();
  reader.readAddresses();
  reader.readListItems();
  reader.readNames();
  return reader.claims.sort((left, right) => left.start - right.start);
}

class ClaimReader {
  readonly claims: Claim[] = [];
  private readonly taken: Uint8Array;
  private readonly asked: Token[];
  private readonly goldIds: Set<string>;

  constructor(
    private readonly tokens: Token[],
    private readonly found: Scan,
    private readonly input: Case,
    private readonly question: Question,
  ) {
    this.asked = tokenize(`${input.earlierQuestions ?? ""}\n${input.question}`);
    this.goldIds = new Set(input.gold.values.map(({ id }) => id));
    const aliases = (input.aliases ?? []).filter(({ id }) => !this.goldIds.has(id));
    const aliasMentions = aliases.length > 0 ? scan(tokens, aliases).mentions : [];
    this.taken = coverage(tokens, [...found.mentions, ...aliasMentions]);
  }

  /** "Pacific Coast Hockey Association" beside the gold "PCHA" is no other name. */
  readSpelledOut(): void {
    const [value] = this.input.gold.values;
    if (!value || !/^[A-Z]{3,6}$/.test(value.text)) return;
    for (let start = 0; start + value.text.length < this.tokens.length; start++) {
      const words = this.tokens.slice(start, start + value.text.length);
      if (words.every(isCapitalised) && initialsOf(words) === value.id)
        this.take({ start, end: start + words.length });
    }
  }

  readDates(): void {
    const askedDates = new Set(datesIn(this.asked).flatMap(({ readings }) => readings));
    for (const date of this.found.dates) {
      const isGold = this.taken.subarray(date.start, date.end).includes(1);
      const isNew = !isGold && !date.readings.some((day) => askedDates.has(day));
      const fact = this.input.evidence.facts.get(`@${date.readings[0]}`);
      this.take(date, isNew ? { kind: "date", dates: date.readings, fact } : undefined);
    }
  }

  readCells(): void {
    const askedText = ` ${this.asked.map(({ key }) => key).join(" ")}`;
    const longestFirst = this.input.evidence.phrases
      .find(this.tokens)
      .sort((left, right) => right.end - right.start - (left.end - left.start));
    for (const cell of longestFirst) {
      const { keys, id, truth } = cell.item.value;
      const [key = ""] = keys;
      const isEverydayWord =
        keys.length === 1 &&
        (truth !== undefined || isStopWord(key) || (isNeutral(key) && !isCapitalised(this.tokens[cell.start])));
      if (!this.isFree(cell) || isEverydayWord || this.goldIds.has(id)) continue;
      const isAsked = askedText.includes(` ${keys.join(" ")} `);
      this.take(cell, isAsked ? undefined : { kind: "text", fact: cell.item });
    }
  }

  readNumbers(): void {
    const { gold, evidence } = this.input;
    const rowCounts = gold.fullLength > 1 ? [gold.fullLength, gold.rows.length] : [];
    const expected = new Set([...quantitiesIn(this.asked).map(({ value }) => Math.abs(value)), ...rowCounts]);
    const ranks = rowNumbers(this.tokens);
    for (const quantity of this.found.quantities.filter((span) => this.isFree(span))) {
      const isMark =
        ranks.has(quantity.start) ||
        isListMarker(this.tokens, quantity) ||
        isYearEnding(this.tokens, quantity) ||
        countsWords(this.tokens, quantity);
      const isClaim = !quantity.weak && !isMark && !expected.has(Math.abs(quantity.value));
      const fact = evidence.facts.get(`#${quantity.value}`);
      this.take(quantity, isClaim ? { kind: "number", quantity, fact } : undefined);
    }
  }

  /** A website or an e-mail address is a name, though it has no capital. */
  readAddresses(): void {
    const { tokens } = this;
    for (let start = 0; start < tokens.length - 1; start++) {
      let end = start + 1;
      while (end < tokens.length - 1 && /^[.@-]$/.test(gapAt(tokens, end))) end++;
      const isAddress =
        end > start + 1 && gapAt(tokens, end - 1) === "." && /^\p{Ll}{2,6}$/u.test(tokens[end - 1]?.raw ?? "");
      const isAsked = (): boolean => this.question.text.includes(textOf(tokens, { start, end }));
      if (isAddress && !this.taken.subarray(start, end).includes(1) && !isAsked())
        this.take({ start, end }, { kind: "text" });
      start = end - 1;
    }
  }

  /** A list item of one word is a claim, whatever its case and even if the question has it. */
  readListItems(): void {
    const { tokens } = this;
    const spoken = coverage(tokens, [...this.found.mentions, ...this.claims]);
    for (let start = 0; start < tokens.length - 1; start++) {
      if (!this.opensItem(start)) continue;
      let end = start + 1;
      while (end < tokens.length - 1 && /^[.-]$/.test(gapAt(tokens, end))) end++;
      const isWholeLine = end === tokens.length - 1 || /^[^:]?\n/.test(gapAt(tokens, end));
      if (isWholeLine && !spoken.subarray(start, end).includes(1) && /\p{L}/u.test(keyAt(tokens, start)))
        this.take({ start, end }, { kind: "text" });
    }
  }

  readNames(): void {
    const { tokens } = this;
    for (let start = 0; start < tokens.length; start++) {
      if (!this.isNameWord(start)) continue;
      let end = start + 1;
      while (this.isNameWord(end) && /^[ '-]$/.test(gapAt(tokens, end))) end++;
      // The capital of a word that opens a sentence or a table's cell may mean nothing.
      const isCode = /\d|\p{Lu}\p{Lu}/u.test(tokens[start]?.raw ?? "");
      const isSubject =
        /^(is|was|has|had)$/.test(keyAt(tokens, end)) && !this.input.evidence.isLabelWord(keyAt(tokens, start));
      const isWord =
        end === start + 1 && startsSentence(tokens, start) && !this.isListed(start) && !isCode && !isSubject;
      if (!isWord) this.take({ start, end }, { kind: "text" });
      start = end - 1;
    }
  }

  private isNameWord(position: number): boolean {
    const key = keyAt(this.tokens, position);
    const isCode = /\d/.test(key) && /\p{L}/u.test(key);
    if (this.taken[position] || !(isCapitalised(this.tokens[position]) || isCode)) return false;
    const { words } = this.question;
    const isLabel = /^\p{Lu}{2,8}$/u.test(this.tokens[position]?.raw ?? "") && !this.isListed(position);
    if (isLabel && (this.input.evidence.isLabelWord(key) || this.question.initials.includes(key))) return false;
    if (isNeutral(key) || LABEL_WORD.test(key) || monthOf(key) > 0 || words.hasForm(key)) return false;
    return !unitAt(this.tokens, position) && !placesOf(key).some((place) => words.hasForm(place));
  }

  /** The first word of "- PHL (Philadelphia)". */
  private isListed(position: number): boolean {
    return this.opensItem(position) && /^ [(–-]/.test(gapAt(this.tokens, position + 1));
  }

  private opensItem(position: number): boolean {
    return /(^|\n) ?[-•] $/.test(gapAt(this.tokens, position));
  }

  private isFree({ start, end }: Span): boolean {
    return this.taken.subarray(start, end).includes(0);
  }

  private take({ start, end }: Span, claim?: Omit<Claim, keyof Span>): void {
    this.taken.fill(1, start, end);
    if (claim && !isDenied(this.tokens, { start, end })) this.claims.push({ start, end, ...claim });
  }
}
