import type { Random } from "../../../util/random.js";
import { dayOf, type Row } from "../insert-rows.js";
import type { Player } from "./people.js";

export interface Club {
  id: number;
  roster: Player[];
  capacity: number;
}

type Table = "games" | "standings" | "skater_seasons" | "goalie_seasons" | "salaries" | "injuries";
type Standing = Record<"wins" | "losses" | "overtime_losses" | "goals_for" | "goals_against", number>;

/** Each pair of teams meets this often. */
const MEETINGS = 4;
const INJURIES = [
  "Concussion",
  "Knee sprain",
  "Broken wrist",
  "Groin strain",
  "Dislocated shoulder",
  "Bruised ribs",
];

/** Plays one season. Standings follow from the games, and the players' goals add up to their team's. */
export function playSeason(
  season: number,
  clubs: Club[],
  referees: number,
  random: Random,
): Record<Table, Row[]> {
  const tables: Record<Table, Row[]> = {
    games: [],
    standings: [],
    skater_seasons: [],
    goalie_seasons: [],
    salaries: [],
    injuries: [],
  };
  const standings = new Map<Club, Standing>(
    clubs.map((club) => [club, { wins: 0, losses: 0, overtime_losses: 0, goals_for: 0, goals_against: 0 }]),
  );
  const circle = random.shuffled(clubs);
  const rounds = (clubs.length - 1) * MEETINGS;
  for (let round = 0; round < rounds; round++) {
    const officials = random.shuffled(Array.from({ length: referees }, (_, index) => index + 1));
    for (let pair = 0; pair < clubs.length / 2; pair++) {
      const sides = [circle[pair], circle[clubs.length - 1 - pair]] as [Club, Club];
      const [home, away] = round % 2 === 0 ? sides : [sides[1], sides[0]];
      const game_date = dayOf(season, 8 + round * 3 + random.integer(0, 1));
      const result = playGame(home, away, standings, random);
      tables.games.push({ season, game_date, referee_id: officials[pair] as number, ...result });
    }
    circle.splice(1, 0, circle.pop() as Club);
  }
  for (const [club, standing] of standings) {
    const points = 2 * standing.wins + standing.overtime_losses;
    tables.standings.push({ team_id: club.id, season, ...standing, points });
    addPlayerSeasons(tables, { season, team_id: club.id }, club, standing, random);
  }
  return tables;
}

function playGame(home: Club, away: Club, standings: Map<Club, Standing>, random: Random): Row {
  const goals = [home, away].map(({ roster }) => {
    const strength = roster.reduce((sum, { skill }) => sum + skill, 0) / roster.length;
    return Array.from({ length: 14 }).filter(() => random.chance(strength / 240)).length;
  }) as [number, number];
  const overtime = goals[0] === goals[1];
  if (overtime) goals[random.chance(0.55) ? 0 : 1]++;
  [home, away].forEach((club, side) => {
    const standing = standings.get(club) as Standing;
    const [scored, conceded] = [goals[side], goals[1 - side]] as [number, number];
    standing[scored > conceded ? "wins" : overtime ? "overtime_losses" : "losses"]++;
    standing.goals_for += scored;
    standing.goals_against += conceded;
  });
  return {
    home_team_id: home.id,
    away_team_id: away.id,
    home_goals: goals[0],
    away_goals: goals[1],
    overtime: Number(overtime),
    attendance: random.chance(0.02) ? null : random.around(home.capacity >> 1, home.capacity),
  };
}

function addPlayerSeasons(
  tables: Record<Table, Row[]>,
  key: Row,
  club: Club,
  standing: Standing,
  random: Random,
): void {
  const played = standing.wins + standing.losses + standing.overtime_losses;
  const skaters = club.roster.filter(({ position }) => position !== "Goalie");
  const weights = skaters.map(({ skill, position }) => skill * skill * (position === "Defender" ? 1 : 3));
  const goals = shareOut(standing.goals_for, weights, random);
  const assists = shareOut(
    Math.floor(standing.goals_for * 1.6),
    skaters.map(({ skill }) => skill),
    random,
  );
  skaters.forEach(({ id: player_id }, at) => {
    const missed = random.chance(0.14) ? random.integer(2, 24) : 0;
    const scored = goals[at] as number;
    if (missed > 0) {
      tables.injuries.push({
        player_id,
        season: key.season ?? null,
        injury: random.pick(INJURIES),
        games_missed: missed,
      });
    }
    tables.skater_seasons.push({
      player_id,
      ...key,
      games: played - missed - random.integer(0, 4),
      goals: scored,
      assists: assists[at] as number,
      power_play_goals: random.integer(0, Math.floor(scored / 2)),
      shots: scored * random.integer(5, 9) + random.integer(20, 70),
      penalty_minutes: random.integer(0, 9) * random.integer(1, 6) * 2 + random.pick([0, 0, 5]),
    });
  });
  const starts = random.integer(34, 48);
  const first = { games: starts, wins: Math.round((standing.wins * starts) / played) };
  const conceded = Math.round((standing.goals_against * starts) / played) - random.integer(0, 6);
  const shares = [
    { ...first, goals_against: conceded },
    {
      games: played - starts,
      wins: standing.wins - first.wins,
      goals_against: standing.goals_against - conceded,
    },
  ];
  club.roster.slice(skaters.length).forEach(({ id: player_id, skill }, at) => {
    const share = shares[at] as (typeof shares)[number];
    const saves = share.games * 24 + Math.floor((share.games * skill) / 12) + random.integer(0, 60);
    tables.goalie_seasons.push({
      player_id,
      ...key,
      ...share,
      saves,
      shutouts: random.integer(0, share.wins >> 2),
    });
  });
  for (const { id: player_id, skill } of club.roster) {
    const salary = random.chance(0.03)
      ? null
      : (120 + Math.floor((skill * skill) / 3) + random.integer(0, 150)) * 500;
    tables.salaries.push({ player_id, ...key, salary });
  }
}

function shareOut(total: number, weights: number[], random: Random): number[] {
  const shares = weights.map(() => 0);
  const sum = weights.reduce((left, right) => left + right, 0);
  for (let given = 0; given < total; given++) {
    let ticket = random.integer(1, sum);
    const winner = weights.findIndex((weight) => {
      ticket -= weight;
      return ticket <= 0;
    });
    shares[winner] = (shares[winner] as number) + 1;
  }
  return shares;
}
