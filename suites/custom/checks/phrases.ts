// Two ways to find a phrase in a text. Each check uses the one under which a doubtful case fails, and so is noticed.

/** Scripts that put spaces between words. In the others, a phrase may start anywhere. */
const LETTER = "[\\p{Script=Latin}\\p{Script=Greek}\\p{Script=Cyrillic}\\p{N}]";
const STARTS_WITH_LETTER = new RegExp(`^${LETTER}`, "u");
const ENDS_WITH_LETTER = new RegExp(`${LETTER}$`, "u");
/** These join a phrase to more of a name or number, as in 3.5, a.txt.bak, old-notes and old_notes. */
const JOINS_BEFORE = new RegExp(`(${LETTER}[.-]?|_)$`, "u");
const JOINS_AFTER = new RegExp(`^([.-]?${LETTER}|_)`, "u");

/** Without what editors and systems vary: line endings, space at the ends, and how accents are encoded. */
export const plain = (text: string): string => text.replaceAll("\r\n", "\n").trim().normalize();

/** Whether the phrase stands in the text as it is, and not just as part of a longer word, number or file name. */
export function hasPhrase(text: string, phrase: string): boolean {
  const wanted = plain(phrase);
  const isNumber = /^\d/.test(wanted);
  return surroundingsOf(wanted, plain(text)).some(({ before, after }) => {
    const isNegated = isNumber && before.endsWith("-") && before !== "--";
    const isInThousands = /\d,$/.test(before) && /^\d{3}(?!\d)/.test(wanted);
    const hasThousands = /\d$/.test(wanted) && /^,\d{3}(?!\d)/.test(after);
    const isCutAtStart = STARTS_WITH_LETTER.test(wanted) && JOINS_BEFORE.test(before);
    const isCutAtEnd = ENDS_WITH_LETTER.test(wanted) && JOINS_AFTER.test(after);
    return !(isNegated || isInThousands || hasThousands || isCutAtStart || isCutAtEnd);
  });
}

/** Whether the text has the phrase in any case, with no letter or digit joined to it: 2023 is in 2023-05-01. */
export function mentions(text: string, phrase: string): boolean {
  const folded = (words: string): string => plain(words).toLowerCase().replace(/\s+/g, " ");
  const wanted = folded(phrase);
  return surroundingsOf(wanted, folded(text)).some(({ before, after }) => {
    const isCutAtStart = STARTS_WITH_LETTER.test(wanted) && ENDS_WITH_LETTER.test(before);
    const isCutAtEnd = ENDS_WITH_LETTER.test(wanted) && STARTS_WITH_LETTER.test(after);
    return !isCutAtStart && !isCutAtEnd;
  });
}

/** The few characters around each place where the phrase stands. */
function surroundingsOf(phrase: string, text: string): { before: string; after: string }[] {
  const found: { before: string; after: string }[] = [];
  if (phrase === "") return found;
  for (let start = text.indexOf(phrase); start >= 0; start = text.indexOf(phrase, start + 1)) {
    const end = start + phrase.length;
    found.push({ before: text.slice(Math.max(0, start - 2), start), after: text.slice(end, end + 5) });
  }
  return found;
}
