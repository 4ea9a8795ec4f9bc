export const DECIMAL_MARKS = ["point", "comma"] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

const NUMBERS: Record<DecimalMark, RegExp> = {
  point:
    /^[-+]?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[,\s'’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|(?=\.))(?:\.\d+)?(?:e[-+]?\d+)?$/i,
  comma: /^[-+]?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[.\s'’]\d{3})+|(?=,))(?:,\d+)?(?:e[-+]?\d+)?$/i,
};

/** A cell's number, with any grouping, currency sign or accountant's minus. Undefined for codes such as 007. */
export function numberOf(cell: string, mark: DecimalMark): number | undefined {
  const text = cell
    .normalize("NFKC")
    .replace(/^−(.*)$|^\((.*)\)$|^(.+)-$/, "-$1$2$3")
    .replace(/(?<=^-?)[$€£¥]\s?|\s?[$€£¥]$/, "");
  // A plus sign before a long whole number is a telephone code.
  if (!NUMBERS[mark].test(text) || /^\+[\d\s]{7,}$/.test(text)) return undefined;
  const number = Number(text.replace(mark === "point" ? /[,\s'’]/g : /[.\s'’]/g, "").replace(",", "."));
  // A longer run of digits is a code, which a float would round.
  const isExact = Math.abs(number) <= Number.MAX_SAFE_INTEGER || /e/i.test(text);
  return Number.isFinite(number) && isExact ? number : undefined;
}
