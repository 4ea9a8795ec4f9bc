// Where an answer's sentences and clauses begin and end. Punctuation and joining words are all that is used.
import { gapAt, isCapitalised, keyAt, type Span, type Token } from "./tokens.js";

const JOINING_WORD =
  /^(and|but|while|whereas|although|though|which|whose|who|whom|where|so|because|since|despite)$/;
/** A full stop after one of these ends no sentence. */
const ABBREVIATION = /^(\p{L}|st|mr|mrs|ms|dr|jr|sr|no|vol|vs|approx|inc|ltd|co)$/u;
/** How far to either side of a value its clause or sentence is read. The limit keeps judging linear. */
const MAX_REACH = 30;

export class Clauses {
  /** For each token, the number of its sentence and of its clause. */
  private readonly sentenceOf: Int32Array;
  private readonly clauseOf: Int32Array;
  readonly all: Span[] = [];

  /** Nothing breaks inside a `whole` span, such as a name with a comma in it. */
  constructor(tokens: readonly Token[], whole: readonly Span[]) {
    const isInside = new Uint8Array(tokens.length);
    for (const { start, end } of whole) isInside.fill(1, start + 1, end);
    this.sentenceOf = new Int32Array(tokens.length - 1);
    this.clauseOf = new Int32Array(tokens.length - 1);
    let sentence = 0;
    for (let at = 0; at < tokens.length - 1; at++) {
      const mayBreak = at > 0 && !isInside[at];
      const opensSentence = mayBreak && endsSentence(tokens, at);
      if (opensSentence) sentence++;
      const clause = this.all.at(-1);
      if (!clause || opensSentence || (mayBreak && endsClause(tokens, at)))
        this.all.push({ start: at, end: at + 1 });
      else clause.end = at + 1;
      this.sentenceOf[at] = sentence;
      this.clauseOf[at] = this.all.length - 1;
    }
  }

  sentenceNumber({ start }: Span): number {
    return this.sentenceOf[start] ?? -1;
  }

  clauseNumber({ start }: Span): number {
    return this.clauseOf[start] ?? -1;
  }

  sentenceAround(span: Span): Span {
    return around(this.sentenceOf, span);
  }

  clauseAround(span: Span): Span {
    return around(this.clauseOf, span);
  }
}

function around(numbers: Int32Array, span: Span): Span {
  let { start, end } = span;
  while (span.start - start < MAX_REACH && start > 0 && numbers[start - 1] === numbers[span.start]) start--;
  while (end - span.end < MAX_REACH && end < numbers.length && numbers[end] === numbers[span.end - 1]) end++;
  return { start, end };
}

function endsSentence(tokens: readonly Token[], at: number): boolean {
  const gap = gapAt(tokens, at);
  if (/[\n;]|[!?]["')]?\s/.test(gap)) return true;
  if (!/\.["')]?\s/.test(gap)) return false;
  const opensLikeOne = isCapitalised(tokens[at]) || /^\d/.test(keyAt(tokens, at));
  return opensLikeOne && !ABBREVIATION.test(keyAt(tokens, at - 1));
}

function endsClause(tokens: readonly Token[], at: number): boolean {
  return /, |[()—]|\s[-–]\s/.test(gapAt(tokens, at)) || JOINING_WORD.test(keyAt(tokens, at));
}
