// Pieces that an answer may repeat many times, and tasks of each kind of gold to judge it against.
import type { Call } from "./score-case.js";

type Task = [question: string, gold: unknown, calls: Call[]];

export const PIECES: string[] = [
  ...[
    "\n",
    " ",
    "\r\n",
    "\t",
    ".",
    ",",
    "-",
    "*",
    "**",
    "_",
    "`",
    "(",
    "[",
    "{",
    '"',
    "|",
    "#",
    "\\",
    "°",
    "😀",
  ],
  ...[
    "0",
    "1.",
    "1,",
    "545 5 ",
    "1,234,",
    "12:",
    "2019-03-04 ",
    "one ",
    "hundred and ",
    "6 ft ",
    "5 km per mile, ",
  ],
  ...[
    "a",
    "A ",
    "the ",
    "not ",
    "or ",
    "Ada ",
    "Ada Lind, ",
    "Bo Marsh or ",
    "Zed Who. ",
    "yes ",
    "I can not ",
  ],
  ...[
    "\n- Ada Lind",
    "\n1. ",
    '{"a":',
    '{"weight": 545}',
    "Final answer:",
    "\nFinal answer: 5",
    "<think>",
    "字",
  ],
];

const KEEPERS = [
  ["Ada", "Lind", 3],
  ["Bo", "Marsh", 5],
];

export const TASKS: Task[] = [
  [
    "How many kilograms does Moss weigh?",
    545,
    [
      ["get_weight", { name: "Moss" }, { weight: 545 }],
      ["get_age", { name: "Moss" }, { age: 5 }],
    ],
  ],
  ["Who keeps the most animals?", "Ada Lind", [["get_keepers", {}, { keepers: ["Ada Lind", "Bo Marsh"] }]]],
  ["List the keepers in order, with their counts.", KEEPERS, [["get_keepers", {}, { keepers: KEEPERS }]]],
  [
    "When was Pip born?",
    "2019-03-04 08:15:00",
    [["get_born", { name: "Pip" }, { born: "2019-03-04 08:15:00" }]],
  ],
  ["Is Moss a yak?", "yes", [["is_yak", { name: "Moss" }, { yak: "yes" }]]],
  ["Who gave Moss?", "I can not answer.", []],
];

/** What may stand before the repeated piece: the right value, so that every rule is reached, or the label of a stated answer. */
export const OPENINGS: string[] = [
  "",
  "Sorry, I can not say: Ada Lind 3, Bo Marsh 5, and 545 kg. ",
  "Final answer: ",
];
