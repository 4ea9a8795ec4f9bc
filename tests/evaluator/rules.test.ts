import fc from "fast-check";
import { expect, test } from "vitest";
import { judgeByRules } from "../../evaluator/calibration/judge-labelled.js";
import { holds } from "../support/property.js";

const judge = (gold, answer, question = "What is it?") =>
  judgeByRules({ question, answer, references: [gold] }).result;

test.each([
  [545, "There are **545** games"],
  [207000, "207,000 more"],
  [46.8123, "about 46.8%"],
  [0.468, "46.8%"],
  [1234567, "1.23 million"],
  [1234567.5, "1 234 567.50"],
  [245, "two hundred and forty-five"],
  [-12, "It fell by 12."],
  [183, "183cm (6 ft 0 in)"],
  [1200, "$1,200.00"],
  ["2019-03-04", "on March 4th, 2019"],
  ["2019-03-14", "14/03/2019"],
  ["Zoë Ström", "_ZOE STROM_"],
  [["Ada", "Bo", "Cy"], "1. Cy\n2. Ada\n3. Bo"],
  [
    [
      ["Ada", 3],
      ["Bo", 5],
    ],
    "| name | goals |\n|---|---|\n| Bo | 5 |\n| Ada | 3 |",
  ],
  ["yes", "Yes, it is."],
  ["Ada", "Ada, not Bo."],
  ["Ada", "I think it is Ada."],
])("gold %j is given by %j", (gold, answer) => expect(judge(gold, answer)).toBe("pass"));

test.each([
  [15, "150"],
  [15, "In 2015."],
  [15, "15.4"],
  [15, "-15"],
  [15, "15 or 16"],
  [46.8123, "46.9"],
  ["2019-03-04", "April 3, 2019"],
  [[["Ada", "Lind"]], "Ada"],
  [["Ada", "Bo"], "Ada, Bo and Cyrus"],
  ["Ada", "Either Ada or Bo."],
  ["Ada", "I cannot answer that."],
  ["yes", "No."],
])("gold %j is not given by %j", (gold, answer) => expect(judge(gold, answer)).toBe("fail"));

test("a number echoed from the question is no answer", () => {
  const question = "How many players scored 15 goals?";
  expect(judge(15, "I looked for players who scored 15 goals.", question)).toBe("fail");
  expect(judge(15, "15 players did.", question)).toBe("pass");
});

test("order counts only where it was asked for", () => {
  expect(judge(["Ada", "Bo"], "Bo, Ada", "List them in alphabetical order.")).toBe("undecided");
  expect(judge(["Ada", "Bo"], "Bo, Ada", "List them.")).toBe("pass");
});

test.each([
  ["Harry Connick Junior", "Harry Connick Jr."],
  ["2019-03-04", "03/04/2019"],
  ["Ada", "I cannot confirm it, but the tool said Ada."],
  [15, "more than 15"],
  [15, "It is not 15."],
  [
    [
      ["Ada", 3],
      ["Bo", 5],
    ],
    "Ada has 5 and Bo has 3.",
  ],
  ["yes", "Yes and no."],
  [[["1939", "1", "13"]], "January 13, 1939"],
  ["Kingston", "Kingston, Ontario, Canada"],
  ["The ferry was replaced by a bridge in the spring of 1994.", "1994"],
])("whether %j is given by %j is left to a model", (gold, answer) =>
  expect(judge(gold, answer)).toBe("undecided"),
);

test("prose is grounded by its words, and an opinion is left to a model", () => {
  const grounded = (answer) =>
    judgeByRules({
      question: "Tell me more.",
      answer,
      evidence: ["Otters sleep in hollow willows beside northern ponds."],
    }).result;
  expect(
    [
      "otters sleep in hollow willows",
      "badgers dig enormous underground tunnels",
      "i never sleep in hollow willows",
    ].map(grounded),
  ).toEqual(["pass", "fail", "undecided"]);
});

test("any whole number passes as people write it, and its neighbour never does", () =>
  holds(
    fc.integer({ min: -1e9, max: 1e9 }),
    fc.constantFrom(String, (value) => `**${value.toLocaleString("en-US")}** in all`),
    (number, write) => {
      // A round neighbour may be the number, rounded.
      const ofNeighbour = (number + 1) % 100 === 0 ? expect.not.stringMatching("pass") : "fail";
      expect([judge(number, write(number)), judge(number, write(number + 1))]).toEqual(["pass", ofNeighbour]);
    },
  ));

test("a list passes in any order, and never with an item left out", () =>
  holds(fc.uniqueArray(fc.stringMatching(/^X[b-d]{6}$/), { minLength: 2, maxLength: 8 }), (names) => {
    expect(judge(names, names.toReversed().join(", "))).toBe("pass");
    expect(judge(names, names.slice(1).join(", "))).not.toBe("pass");
  }));

test("no text makes the rules throw", () =>
  holds(fc.jsonValue({ maxDepth: 2 }), fc.string({ unit: "binary" }), fc.string(), (gold, answer, question) => {
    expect(["pass", "fail", "undecided"]).toContain(judge(gold, answer, question));
  }));
