import type { Random } from "../../../util/random.js";
import { dayOf, type Row } from "../insert-rows.js";
import type { InventedNames } from "../invented-names.js";

export const FIRST_SEASON = 2012;
export const LAST_SEASON = 2025;

const COUNTRIES =
  "Canada Canada Canada Sweden Sweden Finland Finland Czechia Norway Latvia Slovakia Denmark Austria";
const LINE_UP = Object.entries({ Center: 4, "Left Wing": 4, "Right Wing": 4, Defender: 6, Goalie: 2 });

export interface Player {
  id: number;
  position: string;
  /** From 1 to 100. */
  skill: number;
  lastSeason: number;
}

/** Everyone who plays, and the rosters that they make up from season to season. */
export class Rosters {
  readonly players: Row[] = [];
  readonly draftPicks: Row[] = [];
  /** By team, in the order of the line-up. */
  readonly current: Player[][];
  private readonly towns: { town: string; country: string }[];

  constructor(
    teamCount: number,
    private readonly random: Random,
    private readonly names: InventedNames,
  ) {
    this.towns = Array.from({ length: 130 }, () => ({ town: names.town(), country: this.country() }));
    const positions = LINE_UP.flatMap(([position, count]) => Array<string>(count).fill(position));
    this.current = Array.from({ length: teamCount }, () =>
      positions.map((position) => this.newPlayer(position, FIRST_SEASON - random.integer(0, 8))),
    );
  }

  country(): string {
    return this.random.pick(COUNTRIES.split(" "));
  }

  /** Retirements, the draft and trades before a season. */
  turnOver(season: number): void {
    const { random, current } = this;
    const places = current.flatMap((roster, team) => roster.map((_, slot) => ({ roster, team, slot })));
    let pickNumber = 0;
    for (const { roster, team, slot } of random.shuffled(places)) {
      const player = roster[slot] as Player;
      if (player.lastSeason < season) {
        const rookie = this.newPlayer(player.position, season);
        roster[slot] = rookie;
        if (random.chance(0.15)) continue;
        const round = Math.floor(pickNumber / current.length) + 1;
        const pick = { draft_year: season, pick_number: ++pickNumber, round };
        this.draftPicks.push({ ...pick, team_id: team + 1, player_id: rookie.id });
      } else if (random.chance(0.06)) {
        const other = random.pick(current);
        [roster[slot], other[slot]] = [other[slot] as Player, player];
      }
    }
  }

  private newPlayer(position: string, debut: number): Player {
    const { random, players } = this;
    const id = players.length + 1;
    const born = random.pick(this.towns);
    const height = random.around(162, 204);
    const sometimes = <T>(value: T): T | null => (random.chance(0.04) ? null : value);
    players.push({
      player_id: id,
      // Every fiftieth player shares an earlier one's name.
      player_name: id % 50 === 0 ? (random.pick(players).player_name as string) : this.names.person(),
      position,
      shoots: sometimes(random.chance(0.6) ? "Left" : "Right"),
      birth_date: dayOf(debut - random.integer(19, 22), random.integer(0, 364)),
      birth_town: sometimes(born.town),
      birth_country: born.country,
      height_cm: sometimes(height),
      weight_kg: sometimes(height - 98 + random.around(-14, 14)),
    });
    const lastSeason = Math.max(FIRST_SEASON, debut + random.around(0, 14));
    return { id, position, skill: random.around(1, 100), lastSeason };
  }
}
