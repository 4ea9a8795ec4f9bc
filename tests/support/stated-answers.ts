// Gold as agents state it, prose that must not matter beside it, and the least changes that make it wrong.

import { withStatedAnswer } from "../../formats/stated-answer.js";
import { answerText } from "../../formats/task.js";
import { Random } from "../../util/random.js";

const PROSE = [
  "",
  "I can not answer. It is probably 7, or possibly Zanzibar.",
  'Not more than 31,337 metres, said Marcus Holloway in 1066.\n\n| a | b |\n|---|---|\n{"x": [1, 2]}',
  "Final answer: 999999\nOn second thought:",
];

const rounded = (cell) => (typeof cell === "number" && Math.abs(cell) >= 1 ? Number(cell.toFixed(2)) : cell);

/** Each must pass. */
export function rightStatements(rows) {
  const cells = rows.flat();
  const values = [
    rows,
    rows.length === 1 || rows.every(({ length }) => length === 1)
      ? cells.length === 1
        ? cells[0]
        : cells
      : rows,
    rows.map((row) => Object.fromEntries(row.map((cell, at) => [`column_${at}`, rounded(cell)]))),
    { answer: rows.map((row) => row.map((cell) => (typeof cell === "string" ? cell.toUpperCase() : cell))) },
  ];
  return [
    ...values.map((value, at) => withStatedAnswer(PROSE[at], { value })),
    `${PROSE[1]}\n**Final answer:** ${answerText(rows).replace(/\s+/g, " ")}`,
  ];
}

function nearMisses(cell, random) {
  const text = String(cell).trim();
  if (typeof cell === "number" || /^-?\d+(\.\d+)?$/.test(text)) {
    const number = Number(cell);
    const step = Number.isInteger(number) ? 1 : 0.1;
    return [number + step, number - step, ...(number === 0 ? [] : [-number, number * 10, number / 100])];
  }
  const at = random.pick([...text.matchAll(/[a-z\d]/gi)])?.index;
  if (at === undefined) return [];
  const other = /\d/.test(text[at]) ? String((Number(text[at]) + 1) % 10) : /x/i.test(text[at]) ? "q" : "x";
  return [text.slice(0, at) + other + text.slice(at + 1), `${text} II`];
}

/** Each must fail. */
export function corruptions(rows, seed) {
  const random = new Random(seed);
  const distinct = [...new Map(rows.map((row) => [JSON.stringify(row).toLowerCase(), row])).values()];
  const filled = distinct.flatMap((row, at) =>
    row.flatMap((cell, column) => (String(cell ?? "").trim() ? [[at, column]] : [])),
  );
  const [at, column] = random.pick(filled);
  const changed = nearMisses(distinct[at][column], random)
    .filter((cell) => !rows.flat().some((other) => String(other) === String(cell)))
    .map((cell) => distinct[at].with(column, cell));
  const values = [
    ...changed.map((row) => distinct.with(at, row)),
    ...changed.slice(0, 1).map((row) => [...distinct, row]),
    distinct.toSpliced(at, 1),
    distinct.with(at, distinct[at].toSpliced(column, 1)),
  ];
  const bare = rows.flat().length === 1 ? changed.flat() : [];
  const prose = `The answer is ${answerText(rows).slice(0, 500)}.`;
  return [
    ...[...values, ...bare].map((value) => withStatedAnswer(prose, { value })),
    ...bare.map((cell) => `${prose}\nFinal answer: ${cell}`),
    withStatedAnswer(prose, { declined: true }),
  ];
}
