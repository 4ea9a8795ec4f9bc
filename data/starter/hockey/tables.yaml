# Capability 1: the starting tables that are joins, and the chains of steps.
tables:
  skaters:
    - skater_seasons.player_id = players.player_id
    - skater_seasons.team_id = teams.team_id
  records: standings.team_id = teams.team_id
  home_games: games.home_team_id = teams.team_id

table_chains:
  - ask: How many {position:lower}s born in {birth_country} are taller than {height_cm} cm?
    table: players
    steps: where position equal_to {position} > where birth_country equal_to {birth_country} > where height_cm greater_than {height_cm} > count player_id
  - ask: What is the mean weight of the {position:lower}s who shoot {shoots:lower}?
    table: players
    steps: where position equal_to {position} > where shoots equal_to {shoots} > mean weight_kg
  - ask: Who is the heaviest {position:lower} born in {birth_country}?
    table: players
    steps: where position equal_to {position} > where birth_country equal_to {birth_country} > sort weight_kg down > top player_name
  - ask: How many players from {birth_country} have a birth date in {year}?
    table: players
    steps: where birth_country equal_to {birth_country} > year birth_date > where birth_date equal_to {year} > count player_id
  - ask: For how many players from {birth_country} is the height missing?
    table: players
    steps: where birth_country equal_to {birth_country} > where height_cm equal_to null > count player_id
  - ask: What percentage of all players from {birth_country} are {position:lower}s?
    table: players
    steps: where birth_country equal_to {birth_country} > where position equal_to {position} > count player_id > from 1 > count player_id > divide > multiply 100
  - ask: Which three skaters took the most shots for the {team_name} in {season}?
    table: skaters
    steps: where teams_team_name equal_to {team_name} > where skater_seasons_season equal_to {season} > sort skater_seasons_shots down > top players_player_name 3
  - ask: How many goals did the {position:lower}s of the {team_name} score between them in {season}?
    table: skaters
    steps: where teams_team_name equal_to {team_name} > where skater_seasons_season equal_to {season} > where players_position equal_to {position} > sum skater_seasons_goals
  - ask: How many different skaters born in {birth_country} have played for the {team_name}?
    table: skaters
    steps: where teams_team_name equal_to {team_name} > where players_birth_country equal_to {birth_country} > count players_player_id distinct
  - ask: Which {division} division skaters had {min_goals} or more goals in {season}?
    table: skaters
    steps: where teams_division equal_to {division} > where skater_seasons_season equal_to {season} > where skater_seasons_goals greater_than_equal_to {min_goals} > list players_player_name
  - ask: How many points separated the best and the worst team of the {division} division in {season}?
    table: records
    steps: where teams_division equal_to {division} > where standings_season equal_to {season} > max standings_points > min standings_points > subtract
  - ask: How many games did the {team_name} and the {other_team_name} win in {season}, added together?
    table: records
    steps: where standings_season equal_to {season} > where teams_team_name equal_to {team_name} > from 1 > where teams_team_name equal_to {other_team_name} > stack > sum standings_wins
  - ask: On what date was the smallest recorded home crowd of the {team_name} in {season}?
    table: home_games
    steps: where teams_team_name equal_to {team_name} > where games_season equal_to {season} > sort games_attendance up > top games_game_date
  - ask: How many home games did the {team_name} play in March {season}?
    table: home_games
    steps: where teams_team_name equal_to {team_name} > where games_season equal_to {season} > month games_game_date > where games_game_date equal_to 3 > count games_game_id
  - ask: What percentage of the {season} home games of the {team_name} went to overtime?
    table: home_games
    steps: where teams_team_name equal_to {team_name} > where games_season equal_to {season} > where games_overtime equal_to 1 > count games_game_id > from 2 > count games_game_id > divide > multiply 100
