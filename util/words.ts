const STOP_WORDS = new Set(
  `a about all also an and any are as at be been being by can could did do does each for from had has have he her
  him his how i if in into is it its me my of on or our please s she so than that the their them then there these
  they this those to us was we were what when where which while who whom whose will with would you your`.split(
    /\s+/,
  ),
);

const UNACCENTED: Record<string, string> = { ø: "o", ł: "l", đ: "d", ß: "ss", æ: "ae", œ: "oe", ı: "i" };

/** Lower case without accents, so that "Zoë" and "zoe" compare equal. */
export function fold(text: string): string {
  const lower = text.toLowerCase();
  if (!/[^\0-\x7f]/.test(lower)) return lower;
  return lower
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/[øłđßæœı]/g, (letter) => UNACCENTED[letter] ?? letter);
}

export function isStopWord(foldedWord: string): boolean {
  return STOP_WORDS.has(foldedWord);
}

/** Drops common English endings, so that "coaches", "coached" and "coach" meet. */
export function stem(word: string): string {
  if (word.length <= 3) return word;
  return word
    .replace(/ies$/, "y")
    .replace(/(?<![su])s$/, "")
    .replace(/(?<=.{3})(ing|ed|e)$/, "");
}

/** The stems of the words that carry meaning. snake_case and camelCase names are split. */
export function searchTerms(text: string): string[] {
  const words = fold(text.replace(/([a-z])([A-Z])/g, "$1 $2")).match(/[\p{L}\p{N}]+/gu) ?? [];
  return words.filter((word) => !isStopWord(word)).map(stem);
}
