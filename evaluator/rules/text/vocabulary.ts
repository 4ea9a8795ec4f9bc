// The word lists of the rules. A word that is on none of them, and in no question or result, makes an answer doubtful.
import { stemmer } from "stemmer";
import { isStopWord } from "../../../util/words.js";

const MAX_KEPT_ROOTS = 50_000;
const roots = new Map<string, string>();

/** What a word's forms have in common: "manages" and "manager", "tall" and "tallest". */
function rootOf(key: string): string {
  if (roots.size > MAX_KEPT_ROOTS) roots.clear();
  const root =
    roots.get(key) ?? stemmer(stemmer(key.replace(/(?<=\p{L}{4})(ernmost|ern|est|ers?|ors?)$/u, "")));
  roots.set(key, root);
  return root;
}

const stems = (words: string): string[] => words.trim().split(/\s+/).map(rootOf);

/** Words that state nothing by themselves. */
const NEUTRAL = new Set([
  // Grammar.
  ...stems(`above across after again against ago ahead along already altogether although among amongst another
    anyone anything apart around away back because before behind being below beside besides between beyond both
    but despite down during either else even ever every except far few following further hence here however indeed
    instead itself just later least less like many may might more most much must near neither next no none nor not
    now off once one only onto other otherwise out over overall own per plus quite rather same several shall should
    since some something still such themselves therefore though through throughout thus together too toward towards
    under until up upon very via well whereas whether whole within without yes yet
    anybody everyone everything myself namely nobody nothing ones particular respective versus vs`),
  // Verbs that only link a value to its subject.
  ...stems(`account add amount appear apply associate assign base become became begin began belong bring brought
    call came carry classify class come comprise concern consist contain correspond count cover credit date define
    describe designate done end equal exist fall fell feature finish fit follow gave get give given go goe gone got
    held hold identify include indicate involve keep kept know known label leave lie lies lay log link list locate made make mark
    mean meant measure meet met name note occur place point post put qualify rank reach record refer register relate
    remain represent rest run ran said sat say seem seen serve set share sit situate span stand start state stood
    specify store take taken took tie treat turn use went work`),
  // The exchange itself, and the work on the data.
  ...stems(`according additional answer article ask assist available breakdown calculate calculation certainly check
    column combine compare comparison compute conclusion confirm context correct criteria criterion data database
    dataset detail determine difference distinct divide doc document documentation double entry example fact feel
    field figure file filter final find found free glad good great happy help hope id identifier info information
    item let look lookup match mention multiply need number ok okay order output page please provide query question
    reference relevant remove report request response result retrieve return row search see select short show shown
    sort source step subtract sum summary sure system table thank tool top total unique value verify want way
    able alphabetical assume basis blank cannot case catalog catalogue consider empty http https interpret judge
    narrow null part pull read reflect roster statistic stats support www`),
  // Rounding and size.
  ...stems(`almost approx approximate bit close current decimal different entire exact full individual little
    nearly percent percentage precise rough round separate single specific time
    gap half margin range spread tally career
    added adding minus negative having differ someone course gain exceed level mention profile quarter scale sea window`),
]);

/** Words that stand for each other as the name of what is counted or asked for. */
const SYNONYMS = [
  "people person population inhabitant resident populous",
  "people spectator fan seat seating capacity attendance crowd",
  "win won victory victories winner beat champion title",
  "loss losses lose lost loser defeat",
  "game match matches meeting appearance fixture",
  "team club side franchise",
  "goalie goaltender goalkeeper netminder keeper",
  "player skater",
  "surname last",
  "publish publication release",
  "problem issue error",
  "order purchase bought buy",
  "design architect",
  "death die died dead deceased",
  "latitude north south equator",
  "longitude east west meridian",
  "density dense",
  "draft pick picked select",
  "owe owed due overdue balance outstanding unpaid",
  "gross revenue",
  "award honour honor prize trophy",
  "peak summit highest mountain",
  "land territory terrain",
  "ticket case",
  "common frequent popular",
  "furthest farthest",
  "country nation",
  "town city hometown",
  "state province region",
  "movie film title",
  "book title",
  "author write wrote written writer",
  "customer client account company",
  "pay paid payment salary earn earner earning wage payroll money",
  "cost price charge fee",
  "tall height high elevation altitude",
  "long length",
  "weigh weight heavy",
  "old age",
  "born birth birthplace birthday",
  "grow grew grown growth raise",
  "year season",
  "area size large",
  "average mean avg",
  "arena venue stadium rink building",
  "website site web url online address",
  "neighbour neighbor neighbouring neighboring border frontier adjoin",
  "rating rate score",
  "found establish founder",
  "most top peak lead led leader highest largest biggest greatest best maximum max",
  "least fewest lowest smallest minimum min bottom",
  "latest recent last newest",
  "first earliest oldest",
].map(stems);

/** Each pair is two opposite sides. An answer that takes the side that the question does not is in doubt. */
export const OPPOSITES: readonly (readonly ReadonlySet<string>[])[] = [
  [
    "most highest largest biggest greatest longest tallest heaviest best maximum top busiest",
    "least fewest lowest smallest shortest lightest worst minimum bottom cheapest rarest",
  ],
  [
    "more higher larger bigger greater longer taller heavier above over exceed exceeding older",
    "fewer less lower smaller shorter lighter below under younger",
  ],
  ["first earliest oldest", "last latest newest youngest recent recently"],
  ["second backup", "first starting starter"],
  ["included including", "besides excluding"],
  ["before prior", "after"],
  ["north northern northernmost", "south southern southernmost"],
  ["east eastern easternmost", "west western westernmost"],
  [
    "won win wins winner winners winning victory victories champions",
    "lost lose loss losses loser losing defeat defeats",
  ],
  ["home host hosted hosts", "away road visitor visitors visiting"],
  ["left", "right"],
  ["increase increased rise rising rose gain growing", "decrease decreased fall falling fell drop shrinking"],
  ["average mean", "total sum combined"],
  ["average mean", "most highest lowest maximum minimum"],
  ["scored scoring", "conceded allowed"],
  ["furthest farthest", "nearest closest"],
  ["fastest quickest", "slowest"],
  ["average mean", "median"],
  ["latitude", "longitude"],
  ["in inside within", "outside"],
  ["with including", "without excluding"],
  ["enable enabled", "disable disabled"],
].map((sides) => sides.map((side) => new Set(side.split(" "))));

export const takesSide = (key: string): boolean => OPPOSITES.flat().some((side) => side.has(key));

export function isNeutral(key: string): boolean {
  return key.length < 2 || isStopWord(key) || NEUTRAL.has(rootOf(key)) || /^\p{L}{3,20}ly$/u.test(key);
}

const synonymsByRoot = new Map<string, string[]>();
for (const group of SYNONYMS)
  for (const word of group) synonymsByRoot.set(word, [...(synonymsByRoot.get(word) ?? []), ...group]);

/** Words as a set that also has their other forms, and their synonyms: "victories" for "wins". */
export class WordSet {
  private readonly roots = new Set<string>();

  constructor(keys: Iterable<string>) {
    for (const key of keys) this.roots.add(rootOf(key));
  }

  get size(): number {
    return this.roots.size;
  }

  hasForm(key: string): boolean {
    return this.roots.has(rootOf(key));
  }

  has(key: string): boolean {
    return this.hasForm(key) || (synonymsByRoot.get(rootOf(key)) ?? []).some((root) => this.roots.has(root));
  }
}
