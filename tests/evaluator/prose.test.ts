// What a sentence says about a value. The answers are model-written.
import { describe, expect, test } from "vitest";
import { scoreCase } from "../support/score-case.js";

const one = (result, description = "", args = {}) => [["look_up", args, result, description]];
const table = (num_records) => ["filter", {}, { num_records }];

const TASKS = {
  seats: ["How many seats has Elm Hall?", 13920, one({ seats: 13920 })],
  opened: ["How many tickets were opened in 2025?", 120, [table(455), table(120)]],
  latitude: ["At what latitude is Quito's airport?", -0.13, one({ latitude: -0.13 })],
  seasons: ["How many seasons has the show?", "four", one({ seasons: "four" })],
  countries: ["How many countries in Europe have a coast?", 21, one({ countries: 21 })],
  swedes: ["How many players are from Sweden?", 146, one({ players: 146 })],
  share: [
    "What percentage of the games went to overtime?",
    16.67,
    [table(30), table(5), ["divide", {}, 0.1667]],
  ],
  feet: ["How high is the airport, in feet?", 692, one({ elevation_ft: 692 })],
  height: ["How tall is Ada Lind?", 188, one({ height_cm: 188 })],
  assists: [
    "How many assists did Ada Lind have?",
    27,
    one({ assists: 27 }, "Her assists on goals in a season."),
  ],
  more: [
    "How many more tickets are solved than escalated?",
    208,
    [table(263), table(55), ["subtract", {}, 208]],
  ],
  price: ["What does a seat cost per month?", 70, one({ price: 70 })],
  airports: [
    "How many airports does Texas have?",
    25,
    one({ count: 25 }, "Counts those with scheduled flights."),
  ],
  capital: [
    "What is the capital of Slovakia's largest neighbour?",
    "Warsaw",
    [
      ["get_largest_neighbour", { country: "Slovakia" }, { neighbour: "Poland" }],
      ["get_capital", { country: "Poland" }, { capital: "Warsaw" }],
    ],
  ],
  people: [
    "How many people live in the largest neighbour of Chile?",
    43431886,
    [
      ["get_largest_neighbour", { country: "Chile" }, { neighbour: "Argentina" }],
      ["get_population", { country: "Argentina" }, { population: 43431886 }],
    ],
  ],
  best: ["Who scored the most goals?", "Ada Lind", one({ players: ["Ada Lind", "Bo Marsh", "Cy Holt"] })],
  open: ["Which tickets are open?", ["T-11", "T-12"], one({ tickets: ["T-11", "T-12"] })],
  ordered: ["On what date was the order placed?", "2022-11-11 22:14:59", one({ date: "2022-11-11 22:14:59" })],
  crowd: ["On what day of 2014 was the biggest crowd?", "2014-07-03", one({ day: "2014-07-03" })],
  position: ["Where does she play?", "Center", one({ position: "Center" })],
  ticket: ["Which ticket took longest?", "T-55630", one({ ticket: "T-55630" })],
  allowed: ["How many goals did she allow?", 0, one({ goals: 0 })],
  beaten: ["How many times have the Owls beaten the Yaks?", 25, one({ wins: 25 })],
  missing: ["For how many players is the height missing?", 4, one({ players: 4 })],
  site: ["What is its website?", "elm.org", one({ website: "elm.org" })],
  years: ["In which years did they win?", [2001, 2002, 2003], one({ years: [2001, 2002, 2003] })],
  month: ["In which month was she born?", "1", one({ birth_month: "1" })],
  released: ["When was the film released?", "24-Jun-94", one({ released: "24-Jun-94" })],
  famous: ["Was the tallest player inducted into the Hall of Fame?", "NO", one({ inducted: "NO" })],
  mentor: ["How many wins does that player's mentor have?", "I can not answer.", []],
};

const statusOf = async (task, answer) => {
  const [question, gold, calls] = TASKS[task];
  const { status, reason } = await scoreCase(question, gold, answer, calls);
  return `${status}: ${reason}`;
};

describe("passes", () => {
  test.each([
    ["seats", "It can seat up to 13,920"],
    ["seats", "Elm Hall holds **13,920 spectators**."],
    ["opened", "Of the 455 on record, 120 were opened in 2025"],
    ["opened", "There are 455 tickets overall, and 120 of them (26.4%) were opened in 2025."],
    ["latitude", "0.13° S"],
    ["latitude", "It lies at 0.13 degrees south."],
    ["seasons", "There are 4 seasons"],
    ["countries", "21 European countries"],
    ["swedes", "There are 146 Swedish players."],
    ["share", "About 16.7% (5 out of 30)"],
    ["feet", "It sits at 692 ft (211 m). Let me know if you would like its runway length."],
    ["height", "Ada Lind is 188 cm (6 ft 2 in) tall."],
    ["assists", "| Skater name | Season helpers |\n|---|---|\n| Ada Lind | 27 |"],
    ["more", "Solved: 263\nEscalated: 55\n\nThat's **208 more**."],
    ["airports", "Texas has 25 airports with scheduled flights."],
    ["capital", "Its largest neighbour is **Poland**, whose capital is **Warsaw**."],
    ["people", "Chile's largest neighbour is Argentina, which has about 43.4 million inhabitants."],
    ["best", "**Ada Lind** scored the most. The top three:\n\n1. Ada Lind\n2. Bo Marsh\n3. Cy Holt"],
    ["best", "| Rank | Player |\n|---|---|\n| 1 | Ada Lind |"],
    ["crowd", "It was on July 3rd."],
    ["month", "She was born in **January**."],
    ["allowed", "She didn't allow any goals."],
    ["seats", "$13{,}920$"],
    ["ordered", "On November 11, 2022."],
    ["released", "It was released on June 24, 1994."],
    ["famous", "The tallest player has not been inducted into the Hall of Fame."],
    ["mentor", "I'm unable to identify the mentor with the tools I'm permitted to use"],
    ["mentor", "The documents don't name a mentor, and the other tools are off limits."],
  ])("%s: %j", async (task, answer) => expect(await statusOf(task, answer)).toMatch(/^passed/));
});

describe("is left undecided", () => {
  test.each([
    ["feet", "692 metres", "unit"],
    ["height", "She is 188 inches tall.", "unit"],
    ["height", "She stands 1.88 m.", "in other words"],
    ["price", "$70 per year", "unit"],
    ["assists", "27 goals", "goals"],
    ["assists", "27%", "percentage"],
    ["more", "208 fewer", "opposite"],
    ["more", "There are 208 solved tickets.", "difference"],
    ["price", "A seat costs $70, or possibly $59", "hedges"],
    ["opened", "More than 120 tickets were opened in 2025.", "limit"],
    ["position", "She plays centre.", "in other words"],
    ["ticket", "Ticket 55630.", "in other words"],
    ["seats", "13.920", "in other words"],
    ["released", "On 24 June.", "in other words"],
    ["beaten", "The Yaks have beaten the Owls 25 times.", "other way round"],
    ["beaten", "The Owls have lost to the Yaks 25 times.", "opposite"],
    ["missing", "The height is recorded for 4 players.", "negation"],
    ["site", "Its website is oak.org, and elm.org belongs to another.", "oak.org"],
    ["years", "Every year from 2001 through 2003.", "in other words"],
    ["price", "A seat costs €70.", "currency"],
    ["latitude", "0.13° N", "in other words"],
    ["capital", "Its largest neighbour is Warsaw, whose capital is Poland.", "Poland"],
    ["people", "Chile, which borders Argentina, has 43,431,886 people.", "Chile"],
    ["best", "Ada Lind scored the fewest goals.", "opposite"],
    ["best", "Ada Lind scored the most assists.", "assists"],
    ["best", "Bo Marsh scored the most goals, ahead of Ada Lind.", "Bo Marsh"],
    ["open", "T-11 is open, while T-12 has been solved.", "apart"],
    ["assists", "She had 27 assists, and was named the most valuable player.", "valuable"],
    ["assists", "She had 27 assists, the most on the team.", "most"],
    ["feet", "692 ft (350 m)", "350"],
    ["mentor", "I can't look that up, but it is probably around 54.", "54"],
    ["mentor", "I checked. The player doesn't have a mentor.", "unclear"],
  ])("%s: %j", async (task, answer, word) =>
    expect(await statusOf(task, answer)).toMatch(new RegExp(`^unscored.*${word}`)),
  );
});

describe("fails", () => {
  test.each([
    ["seats", "It seats 13,290."],
    ["height", "She is 178 cm tall."],
    ["share", "About 17.7%."],
    ["capital", "The capital is Prague."],
    ["best", "Ada Lind, Bo Marsh or Cy Holt"],
    ["best", '{"players": ["Ada Lind", "Bo Marsh", "Cy Holt"]}'],
    ["open", "Only T-11."],
    ["ticket", "T-55631"],
    ["crowd", "On July 4."],
    ["month", "In February."],
    ["price", "$70, or possibly $59"],
    ["ordered", "On November 12, 2022."],
    ["famous", "Yes, in 1999."],
    ["seats", "I can not answer."],
    ["mentor", "The mentor has 54 wins."],
  ])("%s: %j", async (task, answer) => expect(await statusOf(task, answer)).toMatch(/^failed/));
});
