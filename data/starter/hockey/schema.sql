-- An invented league. A season is played within one calendar year.
CREATE TABLE arenas (arena_id INTEGER PRIMARY KEY, arena_name TEXT NOT NULL, city TEXT NOT NULL, capacity INTEGER, opened INTEGER);
CREATE TABLE teams (team_id INTEGER PRIMARY KEY, team_name TEXT NOT NULL, division TEXT, founded INTEGER, arena_id INTEGER REFERENCES arenas);
CREATE TABLE players (
  player_id INTEGER PRIMARY KEY, player_name TEXT NOT NULL, position TEXT, shoots TEXT,
  birth_date TEXT, birth_town TEXT, birth_country TEXT, height_cm INTEGER, weight_kg INTEGER
);
CREATE TABLE coaches (coach_id INTEGER PRIMARY KEY, coach_name TEXT NOT NULL, birth_country TEXT, birth_year INTEGER);
CREATE TABLE referees (referee_id INTEGER PRIMARY KEY, referee_name TEXT NOT NULL, birth_country TEXT, licensed_since INTEGER);
CREATE TABLE coach_seasons (coach_id INTEGER REFERENCES coaches, team_id INTEGER REFERENCES teams, season INTEGER, PRIMARY KEY (team_id, season));
CREATE TABLE games (
  game_id INTEGER PRIMARY KEY, season INTEGER, game_date TEXT,
  home_team_id INTEGER REFERENCES teams, away_team_id INTEGER REFERENCES teams, home_goals INTEGER, away_goals INTEGER,
  overtime INTEGER, attendance INTEGER, referee_id INTEGER REFERENCES referees
);
CREATE TABLE standings (
  team_id INTEGER REFERENCES teams, season INTEGER, wins INTEGER, losses INTEGER, overtime_losses INTEGER,
  points INTEGER, goals_for INTEGER, goals_against INTEGER, PRIMARY KEY (team_id, season)
);
CREATE TABLE skater_seasons (
  player_id INTEGER REFERENCES players, season INTEGER, team_id INTEGER REFERENCES teams, games INTEGER, goals INTEGER,
  assists INTEGER, power_play_goals INTEGER, shots INTEGER, penalty_minutes INTEGER, PRIMARY KEY (player_id, season)
);
CREATE TABLE goalie_seasons (
  player_id INTEGER REFERENCES players, season INTEGER, team_id INTEGER REFERENCES teams, games INTEGER, wins INTEGER,
  goals_against INTEGER, saves INTEGER, shutouts INTEGER, PRIMARY KEY (player_id, season)
);
CREATE TABLE salaries (player_id INTEGER REFERENCES players, season INTEGER, team_id INTEGER REFERENCES teams, salary INTEGER, PRIMARY KEY (player_id, season));
CREATE TABLE injuries (player_id INTEGER REFERENCES players, season INTEGER, injury TEXT, games_missed INTEGER, PRIMARY KEY (player_id, season));
CREATE TABLE draft_picks (
  draft_year INTEGER, pick_number INTEGER, round INTEGER, team_id INTEGER REFERENCES teams,
  player_id INTEGER REFERENCES players, PRIMARY KEY (draft_year, pick_number)
);
CREATE TABLE awards (award_name TEXT, season INTEGER, player_id INTEGER REFERENCES players, PRIMARY KEY (award_name, season));
CREATE TABLE finals (season INTEGER PRIMARY KEY, champion_id INTEGER REFERENCES teams, runner_up_id INTEGER REFERENCES teams, games INTEGER);
CREATE INDEX players_by_name ON players (player_name);
CREATE INDEX games_by_season ON games (season);

CREATE VIEW skater_lines AS SELECT * FROM skater_seasons JOIN players USING (player_id) JOIN teams USING (team_id);
CREATE VIEW goalie_lines AS SELECT * FROM goalie_seasons JOIN players USING (player_id) JOIN teams USING (team_id);
CREATE VIEW rosters AS SELECT * FROM salaries JOIN players USING (player_id) JOIN teams USING (team_id);
CREATE VIEW team_records AS SELECT * FROM standings JOIN teams USING (team_id);
CREATE VIEW benches AS SELECT * FROM coach_seasons JOIN coaches USING (coach_id) JOIN standings USING (team_id, season) JOIN teams USING (team_id);
CREATE VIEW picks AS SELECT * FROM draft_picks JOIN players USING (player_id) JOIN teams USING (team_id);
CREATE VIEW results AS
  SELECT games.*, home.team_name AS home_team, away.team_name AS away_team, referee_name
  FROM games JOIN teams home ON home.team_id = home_team_id JOIN teams away ON away.team_id = away_team_id JOIN referees USING (referee_id);

-- Temporary tables feed the documents, and are not saved: no tool can reach their facts.
CREATE TEMP TABLE arena_lore (arena_id INTEGER, architect TEXT, build_months INTEGER, first_referee TEXT);
CREATE TEMP TABLE team_lore (team_id INTEGER, founder TEXT, mascot TEXT, rival TEXT);
CREATE TEMP TABLE coach_lore (coach_id INTEGER, former_job TEXT, home_town TEXT, favourite_player TEXT);
CREATE TEMP TABLE player_lore (player_id INTEGER, junior_club TEXT, shirt_number INTEGER, mentor TEXT);
