import type { Database } from "better-sqlite3";
import type { Random } from "../../../util/random.js";
import { insertRows, type Row } from "../insert-rows.js";
import { InventedNames } from "../invented-names.js";
import { addLore } from "./lore.js";
import { FIRST_SEASON, LAST_SEASON, Rosters } from "./people.js";
import { playSeason } from "./season.js";

const NICKNAMES =
  `Anvils Badgers Comets Drifters Ermines Foxes Glaciers Herons Ibexes Lanterns Mammoths Narwhals Ospreys
  Pilots Sentinels Timberjacks`.split(/\s+/);
const DIVISIONS = ["Coastal", "Highland", "Lakeland", "Tundra"];
const VENUES = ["Arena", "Forum", "Gardens", "Ice Hall", "Coliseum"];
const REFEREES = 18;

/** Each award goes to one of the season's best three by this query. */
const AWARDS: Record<string, string> = {
  "Aurora Trophy": "skater_seasons WHERE season = ? ORDER BY goals + assists DESC",
  "Bulwark Award":
    "skater_seasons JOIN players USING (player_id) WHERE season = ? AND position = 'Defender' ORDER BY assists DESC",
  "Golden Mask": "goalie_seasons WHERE season = ? ORDER BY wins DESC",
  "Fair Play Medal": "skater_seasons WHERE season = ? AND goals > 12 ORDER BY penalty_minutes",
  "First Frost Prize": "skater_seasons GROUP BY player_id HAVING MIN(season) = ? ORDER BY goals DESC",
};

/** Invents a league and plays its seasons. */
export function fillLeague(database: Database, random: Random): void {
  const names = new InventedNames(random);
  const arenas = NICKNAMES.map((_, at) => ({
    arena_id: at + 1,
    arena_name: `${names.surname()} ${random.pick(VENUES)}`,
    city: names.town(),
    capacity: random.integer(600, 1850) * 10,
    opened: random.integer(1958, 2010),
  }));
  const teams = random.shuffled(NICKNAMES).map((nickname, at) => ({
    team_id: at + 1,
    team_name: `${arenas[at]?.city} ${nickname}`,
    division: DIVISIONS[at % DIVISIONS.length] as string,
    founded: random.integer(1921, 2004),
    arena_id: at + 1,
  }));
  insertRows(database, "arenas", arenas);
  insertRows(database, "teams", teams);
  const rosters = new Rosters(teams.length, random, names);
  const referees = Array.from({ length: REFEREES }, () => ({
    referee_name: names.person(),
    birth_country: rosters.country(),
    licensed_since: random.integer(1988, 2011),
  }));
  insertRows(database, "referees", referees);

  const coaches: Row[] = [];
  const hire = (): number =>
    coaches.push({
      coach_name: names.person(),
      birth_country: rosters.country(),
      birth_year: random.integer(1950, 1980),
    });
  let benches = teams.map(hire);
  for (let season = FIRST_SEASON; season <= LAST_SEASON; season++) {
    if (season > FIRST_SEASON) {
      rosters.turnOver(season);
      benches = benches.map((coach) => (random.chance(0.25) ? hire() : coach));
    }
    const clubs = rosters.current.map((roster, at) => ({
      id: at + 1,
      roster,
      capacity: arenas[at]?.capacity ?? 0,
    }));
    for (const [table, rows] of Object.entries(playSeason(season, clubs, REFEREES, random))) {
      insertRows(database, table, rows);
    }
    insertRows(
      database,
      "coach_seasons",
      benches.map((coach_id, at) => ({ coach_id, team_id: at + 1, season })),
    );
  }
  insertRows(database, "coaches", coaches);
  insertRows(database, "players", rosters.players);
  insertRows(database, "draft_picks", rosters.draftPicks);
  for (let season = FIRST_SEASON; season <= LAST_SEASON; season++) handOutHonours(database, season, random);
  addLore(database, random, names);
}

function handOutHonours(database: Database, season: number, random: Random): void {
  const best = (query: string): number[] =>
    random.shuffled(database.prepare(query).pluck().all(season) as number[]);
  for (const [award_name, ranking] of Object.entries(AWARDS)) {
    const [player_id = null] = best(`SELECT player_id FROM ${ranking}, player_id LIMIT 3`);
    insertRows(database, "awards", [{ award_name, season, player_id }]);
  }
  const [champion_id = null, runner_up_id = null] = best(
    "SELECT team_id FROM standings WHERE season = ? ORDER BY points DESC, team_id LIMIT 8",
  );
  insertRows(database, "finals", [{ season, champion_id, runner_up_id, games: random.integer(4, 7) }]);
}
