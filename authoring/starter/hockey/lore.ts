import type { Database } from "better-sqlite3";
import type { Random } from "../../../util/random.js";
import { insertRows, type Row } from "../insert-rows.js";
import type { InventedNames } from "../invented-names.js";

const JOBS =
  "baker carpenter dentist electrician ferryman forester geologist locksmith nurse pharmacist surveyor welder";
const MASCOTS = `Biscuit Blizzard Boomer Chilly Clatter Crumpet Dazzle Flurry Gizmo Icicle Jumble Nibbles Pickles Rumble
  Scuttle Sprocket Thumper Waffles Whisker Zigzag`;
const JUNIOR_SIDES = ["Colts", "Cubs", "Juniors", "Rovers"];

/** Invents the facts that only the documents hold. */
export function addLore(database: Database, random: Random, names: InventedNames): void {
  const column = (query: string): (string | number)[] => database.prepare(query).pluck().all() as string[];
  const add = (table: string, ids: string, make: (id: number) => Row): void =>
    insertRows(
      database,
      table,
      column(ids).map((id) => make(Number(id))),
    );
  const teams = column("SELECT team_name FROM teams");
  const coaches = column("SELECT coach_name FROM coaches");
  const referees = column("SELECT referee_name FROM referees");
  const stars = column("SELECT DISTINCT player_name FROM awards JOIN players USING (player_id) ORDER BY 1");
  const mascots = random.shuffled(MASCOTS.split(/\s+/));
  const rivals = random.shuffled(teams);

  add("arena_lore", "SELECT arena_id FROM arenas", (arena_id) => ({
    arena_id,
    architect: names.person(),
    build_months: random.integer(14, 59),
    first_referee: random.pick(referees),
  }));
  add("team_lore", "SELECT team_id FROM teams", (team_id) => ({
    team_id,
    founder: names.person(),
    mascot: mascots[team_id] as string,
    rival: rivals[rivals.indexOf(teams[team_id - 1] as string) ^ 1] as string,
  }));
  add("coach_lore", "SELECT coach_id FROM coaches", (coach_id) => ({
    coach_id,
    former_job: random.pick(JOBS.split(" ")),
    home_town: names.town(),
    favourite_player: random.pick(stars),
  }));
  const known = "SELECT player_id FROM awards UNION SELECT player_id FROM skater_seasons WHERE goals >= 26";
  add("player_lore", known, (player_id) => ({
    player_id,
    junior_club: names.fresh(() => `${names.surname()} ${random.pick(JUNIOR_SIDES)}`),
    shirt_number: random.integer(2, 98),
    mentor: random.pick(coaches),
  }));
}
