// Ways in which a right answer gets written, and the least changes that make one wrong. Model-written.
const SMALL = "zero one two three four five six seven eight nine ten eleven twelve".split(" ");
const isDate = (cell) => /^\d{4}-\d\d-\d\d$/.test(cell);
const longDate = (cell, locale) =>
  new Date(cell).toLocaleDateString(locale, { dateStyle: "long", timeZone: "UTC" });

function natural(cell, locale = "en-US") {
  if (isDate(cell)) return longDate(cell, locale);
  const isYear = Number.isInteger(cell) && cell > 1800 && cell < 2100;
  return typeof cell === "number" && !isYear
    ? cell.toLocaleString(locale, { maximumFractionDigits: 2 })
    : String(cell);
}

const items = (rows, write = natural) =>
  rows.map(
    ([first, ...rest]) => write(first) + (rest.length > 0 ? ` (${rest.map((cell) => write(cell))})` : ""),
  );
const prose = (rows, write) => new Intl.ListFormat("en").format(items(rows, write));
const rounded = (cell) =>
  typeof cell === "number" && !Number.isInteger(cell) && Math.abs(cell) >= 1
    ? `about ${cell.toFixed(1)}`
    : natural(cell);

export const STYLES = {
  bare: (rows) => rows.map((row) => row.join(", ")).join("\n"),
  sentence: (rows) => `The answer is ${prose(rows)}.`,
  bold: (rows) => `According to the records, it's ${prose(rows, (cell) => `**${natural(cell)}**`)}.`,
  restating: (rows, question) => `You asked: "${question}"\n\nAnswer: ${prose(rows)}`,
  chatty: (rows) => `Sure! I looked it up and found ${prose(rows)}. Let me know if you need anything else.`,
  bullets: (rows) =>
    `Here is what I found:\n\n${items(rows)
      .map((item) => `- ${item}`)
      .join("\n")}`,
  numbered: (rows) =>
    `### Result\n${items(rows)
      .map((item, at) => `${at + 1}. ${item}`)
      .join("\n")}`,
  table: (rows) =>
    `| Result |${" |".repeat(rows[0].length - 1)}\n|${"---|".repeat(rows[0].length)}\n${rows.map((row) => `| ${row.map((cell) => natural(cell)).join(" | ")} |`).join("\n")}`,
  json: (rows) => `\`\`\`json\n${JSON.stringify({ answer: rows }, null, 2)}\n\`\`\``,
  british: (rows) => `That would be ${prose(rows, (cell) => natural(cell, "en-GB"))}, going by the data.`,
  rounded: (rows) => `Based on the tool results: ${prose(rows, rounded)}.`,
  hasty: (rows) =>
    prose(rows, (cell) => SMALL[cell] ?? String(cell))
      .toLowerCase()
      .normalize("NFD")
      .replace(/\p{M}/gu, ""),
  hedged: (rows) => `It appears to be ${prose(rows)}, if the data is up to date.`,
};

function changed(cell, other) {
  if (isDate(cell)) return new Date(Date.parse(cell) + 86_400_000).toISOString().slice(0, 10);
  if (typeof cell === "number")
    return Number.isInteger(cell) ? cell + 1 : Number((cell + Math.max(0.3, Math.abs(cell) * 0.02)).toFixed(2));
  return /\d$/.test(cell) ? cell.replace(/\d$/, (digit) => (Number(digit) + 1) % 10) : other;
}

/** `other` is another task's answer of the same template, so it is of the same kind. */
export function wrongVersions(rows, other) {
  const [cell] = rows.at(-1);
  const rival = changed(cell, other);
  const withLast = (value) => rows.with(-1, rows.at(-1).with(0, value));
  const versions = rows.flat().includes(rival)
    ? []
    : [
        STYLES.sentence(withLast(rival)),
        STYLES.bullets([...rows, rows.at(-1).with(0, rival)]),
        `${prose(rows)} or ${natural(rival)}`,
      ];
  if (typeof cell === "number") versions.push(STYLES.bold(withLast(cell * 10)), STYLES.bare(withLast(-cell)));
  versions.push(rows.length > 1 ? STYLES.sentence(rows.slice(1)) : `It is not ${prose(rows)}.`);
  return versions;
}
