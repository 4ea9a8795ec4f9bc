# Each tool, and the capability 2 questions that it answers.
tools:
  # Players
  get_player_height:
    does: Height in centimetres on a player's record.
    one: SELECT height_cm FROM players WHERE player_name = :player_name
    ask: How tall is {player_name}?
  get_player_weight:
    does: Weight in kilograms on a player's record.
    one: SELECT weight_kg FROM players WHERE player_name = :player_name
    ask: How much does {player_name} weigh?
  get_player_birth_date:
    does: Date of birth on a player's record.
    one: SELECT birth_date FROM players WHERE player_name = :player_name
    ask: When was {player_name} born?
  get_player_birth_town:
    does: Town of birth on a player's record.
    one: SELECT birth_town FROM players WHERE player_name = :player_name
    ask: Which town does the player {player_name} originally come from?
  get_player_birth_country:
    does: Country of birth on a player's record.
    one: SELECT birth_country FROM players WHERE player_name = :player_name
    ask: "{player_name} plays in the league. In what country was this player born?"
  get_player_position:
    does: The position on a player's record.
    one: SELECT position FROM players WHERE player_name = :player_name
    ask: Where on the ice does {player_name} play?
  get_player_shooting_side:
    does: The shooting side, left or right, on a player's record.
    one: SELECT shoots FROM players WHERE player_name = :player_name
  get_players_by_birth_town:
    does: Names of all players with a given town of birth.
    all: SELECT player_name FROM players WHERE birth_town = :birth_town
    ask: List everyone born in {birth_town} who has played in the league.
  get_player_count_by_birth_town:
    does: Number of players with a given town of birth.
    one: SELECT COUNT(*) AS player_count FROM players WHERE birth_town = :birth_town
    ask: How many league players has the town of {birth_town} produced?
  get_player_count_by_country:
    does: Number of players with a given country of birth.
    one: SELECT COUNT(*) AS player_count FROM players WHERE birth_country = :birth_country
    ask: Across the league's history, how many players came from {birth_country}?
  get_player_count_by_country_and_position:
    does: Number of players, filtered by country of birth and position.
    one: SELECT COUNT(*) AS player_count FROM players WHERE birth_country = :birth_country AND position = :position
    ask: How many {position:lower}s were born in {birth_country}?
  get_player_count_by_position_and_side:
    does: Number of players, filtered by position and shooting side.
    one: SELECT COUNT(*) AS player_count FROM players WHERE position = :position AND shoots = :shoots
    ask: Of all the {position:lower}s on record, how many are {shoots:lower}-handed shots?
  get_player_count_by_birth_year:
    does: Number of players with a given year of birth.
    one: SELECT COUNT(*) AS player_count FROM players WHERE CAST(substr(birth_date, 1, 4) AS INTEGER) = :year
    ask: How many players were born in {year}?
  get_player_count_born_before:
    does: Number of players whose year of birth is earlier than a given year.
    one: SELECT COUNT(*) AS player_count FROM players WHERE CAST(substr(birth_date, 1, 4) AS INTEGER) < :year
    ask: How many players had already been born when {year} began?
  get_player_count_above_height:
    does: Number of players whose height exceeds a threshold.
    one: SELECT COUNT(*) AS player_count FROM players WHERE height_cm > :height_cm
    ask: How many players stand taller than {height_cm} cm?
  get_player_count_below_height:
    does: Number of players whose height is under a threshold.
    one: SELECT COUNT(*) AS player_count FROM players WHERE height_cm < :height_cm
    ask: Count the players who are shorter than {height_cm} cm.
  get_player_count_above_weight:
    does: Number of players whose weight exceeds a threshold.
    one: SELECT COUNT(*) AS player_count FROM players WHERE weight_kg > :weight_kg
    ask: How many players tip the scales at more than {weight_kg} kg?
  get_average_height_by_position:
    does: Mean height in centimetres for one position.
    one: SELECT ROUND(AVG(height_cm), 1) AS average_height_cm FROM players WHERE position = :position
    ask: How tall is the average {position:lower}?
  get_average_height_by_country:
    does: Mean height in centimetres for one country of birth.
    one: SELECT ROUND(AVG(height_cm), 1) AS average_height_cm FROM players WHERE birth_country = :birth_country
    ask: On average, how tall are the players from {birth_country}?
  get_average_weight_by_position:
    does: Mean weight in kilograms for one position.
    one: SELECT ROUND(AVG(weight_kg), 1) AS average_weight_kg FROM players WHERE position = :position
    ask: What does a {position:lower} weigh on average?
  get_average_weight_by_country:
    does: Mean weight in kilograms for one country of birth.
    one: SELECT ROUND(AVG(weight_kg), 1) AS average_weight_kg FROM players WHERE birth_country = :birth_country
  get_tallest_player_by_country:
    does: The player with the greatest height for one country of birth.
    one: SELECT player_name FROM players WHERE birth_country = :birth_country ORDER BY height_cm DESC LIMIT 1
    ask: Nobody from {birth_country} is taller than which player?
  get_heaviest_player_by_position:
    does: The player with the greatest weight at one position.
    one: SELECT player_name FROM players WHERE position = :position ORDER BY weight_kg DESC LIMIT 1
    ask: Which {position:lower} weighs the most?
  get_youngest_player_by_country:
    does: The player with the latest date of birth for one country.
    one: SELECT player_name FROM players WHERE birth_country = :birth_country ORDER BY birth_date DESC LIMIT 1
    ask: Who is the youngest player to have come from {birth_country}?
  get_oldest_player_by_country:
    does: The player with the earliest date of birth for one country.
    one: SELECT player_name FROM players WHERE birth_country = :birth_country ORDER BY birth_date LIMIT 1
    ask: Among players from {birth_country}, who was born first?

  # Skaters
  get_skater_season_goals:
    does: Goals scored by a skater within one season.
    one: SELECT goals FROM skater_lines WHERE player_name = :player_name AND season = :season
    ask: How many times did {player_name} score in {season}?
    pick: SELECT player_name, season FROM skater_lines
  get_skater_career_goals:
    does: Goals scored by a skater, summed over all seasons.
    one: SELECT SUM(goals) AS career_goals FROM skater_lines WHERE player_name = :player_name
    ask: How many goals has {player_name} scored over an entire career?
  get_skater_season_assists:
    does: Assists made by a skater within one season.
    one: SELECT assists FROM skater_lines WHERE player_name = :player_name AND season = :season
    ask: In {season}, how many assists did {player_name} pick up?
    pick: SELECT player_name, season FROM skater_lines
  get_skater_career_assists:
    does: Assists made by a skater, summed over all seasons.
    one: SELECT SUM(assists) AS career_assists FROM skater_lines WHERE player_name = :player_name
    ask: Adding up every season, how many assists does {player_name} have?
  get_skater_season_penalty_minutes:
    does: Penalty minutes served by a skater within one season.
    one: SELECT penalty_minutes FROM skater_lines WHERE player_name = :player_name AND season = :season
    ask: How long did {player_name} spend in the penalty box in {season}, in minutes?
    pick: SELECT player_name, season FROM skater_lines
  get_skater_career_penalty_minutes:
    does: Penalty minutes served by a skater, summed over all seasons.
    one: SELECT SUM(penalty_minutes) AS career_penalty_minutes FROM skater_lines WHERE player_name = :player_name
    ask: How many minutes has {player_name} sat in the penalty box altogether?
  get_skater_season_power_play_goals:
    does: Power-play goals scored by a skater within one season.
    one: SELECT power_play_goals FROM skater_lines WHERE player_name = :player_name AND season = :season
    ask: How often did {player_name} score on the power play in {season}?
    pick: SELECT player_name, season FROM skater_lines
  get_skater_career_power_play_goals:
    does: Power-play goals scored by a skater, summed over all seasons.
    one: SELECT SUM(power_play_goals) AS career_power_play_goals FROM skater_lines WHERE player_name = :player_name
  get_skater_season_shots:
    does: Shots on goal taken by a skater within one season.
    one: SELECT shots FROM skater_lines WHERE player_name = :player_name AND season = :season
    ask: How many shots did {player_name} put on net during {season}?
    pick: SELECT player_name, season FROM skater_lines
  get_skater_career_shots:
    does: Shots on goal taken by a skater, summed over all seasons.
    one: SELECT SUM(shots) AS career_shots FROM skater_lines WHERE player_name = :player_name
  get_skater_season_games:
    does: Games played by a skater within one season.
    one: SELECT games FROM skater_lines WHERE player_name = :player_name AND season = :season
    ask: In how many games did the skater {player_name} appear in {season}?
    pick: SELECT player_name, season FROM skater_lines
  get_skater_career_games:
    does: Games played by a skater, summed over all seasons.
    one: SELECT SUM(games) AS career_games FROM skater_lines WHERE player_name = :player_name
    ask: How many appearances has the skater {player_name} made in all?
  get_skater_season_points:
    does: Goals plus assists of a skater within one season.
    one: SELECT goals + assists AS points FROM skater_lines WHERE player_name = :player_name AND season = :season
    ask: What was {player_name}'s point total for {season}?
    pick: SELECT player_name, season FROM skater_lines
  get_skater_career_points:
    does: Goals plus assists of a skater, summed over all seasons.
    one: SELECT SUM(goals + assists) AS career_points FROM skater_lines WHERE player_name = :player_name
    ask: How many points has {player_name} collected since entering the league?
  get_skater_shooting_percentage:
    does: Goals per hundred shots for a skater within one season.
    one: SELECT ROUND(100.0 * goals / shots, 1) AS shooting_percentage FROM skater_lines WHERE player_name = :player_name AND season = :season
    ask: What percentage of {player_name}'s shots went in during {season}?
    pick: SELECT player_name, season FROM skater_lines
  get_skater_best_goal_season:
    does: The season in which a skater's goal count peaked.
    one: SELECT season FROM skater_lines WHERE player_name = :player_name ORDER BY goals DESC LIMIT 1
    ask: In which year did {player_name} score the most?
  get_skater_best_assist_season:
    does: The season in which a skater's assist count peaked.
    one: SELECT season FROM skater_lines WHERE player_name = :player_name ORDER BY assists DESC LIMIT 1
  get_league_goal_leader:
    does: The skater ranked first by goals in a season, over all teams.
    one: SELECT player_name FROM skater_lines WHERE season = :season ORDER BY goals DESC LIMIT 1
    ask: Who scored more than anyone else in the league in {season}?
  get_team_goal_leader:
    does: The skater ranked first by goals in a season, within one team.
    one: SELECT player_name FROM skater_lines WHERE team_name = :team_name AND season = :season ORDER BY goals DESC LIMIT 1
    ask: Who found the net most often for the {team_name} in {season}?
  get_league_assist_leader:
    does: The skater ranked first by assists in a season, over all teams.
    one: SELECT player_name FROM skater_lines WHERE season = :season ORDER BY assists DESC LIMIT 1
    ask: Which player set up the most goals league-wide in {season}?
  get_team_assist_leader:
    does: The skater ranked first by assists in a season, within one team.
    one: SELECT player_name FROM skater_lines WHERE team_name = :team_name AND season = :season ORDER BY assists DESC LIMIT 1
    ask: On the {season} {team_name}, who had the most assists?
  get_league_point_leader:
    does: The skater ranked first by points (goals plus assists) in a season, over all teams.
    one: SELECT player_name FROM skater_lines WHERE season = :season ORDER BY goals + assists DESC LIMIT 1
    ask: Who topped the league in points in {season}?
  get_team_point_leader:
    does: The skater ranked first by points (goals plus assists) in a season, within one team.
    one: SELECT player_name FROM skater_lines WHERE team_name = :team_name AND season = :season ORDER BY goals + assists DESC LIMIT 1
  get_league_penalty_leader:
    does: The skater ranked first by penalty minutes in a season, over all teams.
    one: SELECT player_name FROM skater_lines WHERE season = :season ORDER BY penalty_minutes DESC LIMIT 1
    ask: Who spent longest in the penalty box in the whole league in {season}?
  get_team_penalty_leader:
    does: The skater ranked first by penalty minutes in a season, within one team.
    one: SELECT player_name FROM skater_lines WHERE team_name = :team_name AND season = :season ORDER BY penalty_minutes DESC LIMIT 1
    ask: Which member of the {team_name} drew the most penalty minutes in {season}?
  get_goal_leader_by_position:
    does: The skater ranked first by goals in a season, within one position.
    one: SELECT player_name FROM skater_lines WHERE position = :position AND season = :season ORDER BY goals DESC LIMIT 1
    ask: Which {position:lower} scored most often in {season}?
  get_goal_leader_by_country:
    does: The skater ranked first by goals in a season, within one country of birth.
    one: SELECT player_name FROM skater_lines WHERE birth_country = :birth_country AND season = :season ORDER BY goals DESC LIMIT 1
    ask: Of the players born in {birth_country}, who had the most goals in {season}?
  get_team_all_time_goal_leader:
    does: The skater with the highest goal sum for one team, over all seasons.
    one: SELECT player_name FROM skater_lines WHERE team_name = :team_name GROUP BY player_id ORDER BY SUM(goals) DESC LIMIT 1
    ask: Who has scored more goals for the {team_name} than anybody else on record?
  get_top_goal_scorers:
    does: A season's skaters ranked by goals, with their goal counts.
    all: SELECT player_name, goals FROM skater_lines WHERE season = :season ORDER BY goals DESC LIMIT :limit
    ask: Give the {limit} best goal scorers of {season} and how many each one got.
  get_top_point_scorers:
    does: Names of a season's skaters ranked by goals plus assists.
    all: SELECT player_name FROM skater_lines WHERE season = :season ORDER BY goals + assists DESC LIMIT :limit
    ask: Name the {limit} players with the most points in {season}, in order from the highest down.
  get_skaters_with_min_goals:
    does: Names of the skaters who reached a goal threshold in a season.
    all: SELECT player_name FROM skater_lines WHERE season = :season AND goals >= :min_goals
    ask: Who scored at least {min_goals} times in {season}?
  get_skater_count_with_min_goals:
    does: Number of skaters who reached a goal threshold in a season.
    one: SELECT COUNT(*) AS skater_count FROM skater_lines WHERE season = :season AND goals >= :min_goals
    ask: In {season}, how many players finished with {min_goals} goals or more?
  get_skater_count_with_min_assists:
    does: Number of skaters who reached an assist threshold in a season.
    one: SELECT COUNT(*) AS skater_count FROM skater_lines WHERE season = :season AND assists >= :min_assists
    ask: How many players had no fewer than {min_assists} assists in {season}?
  get_skaters_with_min_penalty_minutes:
    does: Names of the skaters who reached a penalty-minute threshold in a season.
    all: SELECT player_name FROM skater_lines WHERE season = :season AND penalty_minutes >= :min_minutes
    ask: Which players were penalised for {min_minutes} minutes or longer in {season}?

  # Goalies
  get_goalie_season_wins:
    does: Wins credited to a goalie within one season.
    one: SELECT wins FROM goalie_lines WHERE player_name = :player_name AND season = :season
    ask: How many games did {player_name} win in net in {season}?
    pick: SELECT player_name, season FROM goalie_lines
  get_goalie_career_wins:
    does: Wins credited to a goalie, summed over all seasons.
    one: SELECT SUM(wins) AS career_wins FROM goalie_lines WHERE player_name = :player_name
    ask: How many wins does the netminder {player_name} have in total?
    pick: SELECT player_name, season FROM goalie_lines
  get_goalie_season_shutouts:
    does: Shutouts credited to a goalie within one season.
    one: SELECT shutouts FROM goalie_lines WHERE player_name = :player_name AND season = :season
    ask: How many times did {player_name} keep a clean sheet in {season}?
    pick: SELECT player_name, season FROM goalie_lines
  get_goalie_career_shutouts:
    does: Shutouts credited to a goalie, summed over all seasons.
    one: SELECT SUM(shutouts) AS career_shutouts FROM goalie_lines WHERE player_name = :player_name
    ask: Over all years, how many shutouts has {player_name} posted?
    pick: SELECT player_name, season FROM goalie_lines
  get_goalie_season_saves:
    does: Saves made by a goalie within one season.
    one: SELECT saves FROM goalie_lines WHERE player_name = :player_name AND season = :season
    ask: How many shots did {player_name} stop in {season}?
    pick: SELECT player_name, season FROM goalie_lines
  get_goalie_career_saves:
    does: Saves made by a goalie, summed over all seasons.
    one: SELECT SUM(saves) AS career_saves FROM goalie_lines WHERE player_name = :player_name
  get_goalie_season_goals_against:
    does: Goals conceded by a goalie within one season.
    one: SELECT goals_against FROM goalie_lines WHERE player_name = :player_name AND season = :season
    ask: How many goals did {player_name} let in during {season}?
    pick: SELECT player_name, season FROM goalie_lines
  get_goalie_career_goals_against:
    does: Goals conceded by a goalie, summed over all seasons.
    one: SELECT SUM(goals_against) AS career_goals_against FROM goalie_lines WHERE player_name = :player_name
  get_goalie_season_games:
    does: Games played by a goalie within one season.
    one: SELECT games FROM goalie_lines WHERE player_name = :player_name AND season = :season
  get_goalie_save_percentage:
    does: Saves per hundred shots faced for a goalie within one season.
    one: SELECT ROUND(100.0 * saves / (saves + goals_against), 2) AS save_percentage FROM goalie_lines WHERE player_name = :player_name AND season = :season
    ask: What share of the shots on goal did {player_name} turn away in {season}, as a percentage?
    pick: SELECT player_name, season FROM goalie_lines
  get_goalie_goals_against_average:
    does: Goals conceded per game for a goalie within one season.
    one: SELECT ROUND(1.0 * goals_against / games, 2) AS goals_against_average FROM goalie_lines WHERE player_name = :player_name AND season = :season
    ask: What was {player_name}'s GAA in {season}?
    pick: SELECT player_name, season FROM goalie_lines
  get_league_save_leader:
    does: The goalie ranked first by saves in a season.
    one: SELECT player_name FROM goalie_lines WHERE season = :season ORDER BY saves DESC LIMIT 1
    ask: Which goaltender stopped the most pucks in {season}?
  get_league_win_leader:
    does: The goalie ranked first by wins in a season.
    one: SELECT player_name FROM goalie_lines WHERE season = :season ORDER BY wins DESC LIMIT 1
    ask: Who was the winningest goaltender of {season}?
  get_team_starting_goalie:
    does: The goalie with the most games for a team in a season.
    one: SELECT player_name FROM goalie_lines WHERE team_name = :team_name AND season = :season ORDER BY games DESC LIMIT 1
    ask: Who was first choice in net for the {team_name} in {season}?
  get_team_backup_goalie:
    does: The goalie with the fewest games for a team in a season.
    one: SELECT player_name FROM goalie_lines WHERE team_name = :team_name AND season = :season ORDER BY games LIMIT 1
    ask: Who was the second-string goaltender of the {team_name} in {season}?
  get_goalies_with_min_shutouts:
    does: Names of the goalies who reached a shutout threshold in a season.
    all: SELECT player_name FROM goalie_lines WHERE season = :season AND shutouts >= :min_shutouts
    ask: Which goaltenders blanked the opposition at least {min_shutouts} times in {season}?

  # Rosters and salaries
  get_player_team_in_season:
    does: The team whose roster held a player in one season.
    one: SELECT team_name FROM rosters WHERE player_name = :player_name AND season = :season
    ask: Who did {player_name} play for in {season}?
    pick: SELECT player_name, season FROM rosters
  get_player_teams:
    does: Every team whose roster has held a player.
    all: SELECT DISTINCT team_name FROM rosters WHERE player_name = :player_name
    ask: Which clubs has {player_name} been with?
    pick: SELECT player_name FROM rosters GROUP BY player_id HAVING COUNT(DISTINCT team_id) > 1
  get_player_first_season:
    does: The earliest season on record for a player.
    one: SELECT MIN(season) AS season FROM rosters WHERE player_name = :player_name
    ask: In what year did {player_name} debut?
    pick: SELECT player_name FROM picks
  get_player_last_season:
    does: The latest season on record for a player.
    one: SELECT MAX(season) AS season FROM rosters WHERE player_name = :player_name
    ask: What is the most recent year in which {player_name} was on a roster?
  get_player_season_count:
    does: Number of seasons on record for a player.
    one: SELECT COUNT(*) AS season_count FROM rosters WHERE player_name = :player_name
  get_team_players_by_position:
    does: Names on a team's roster in a season, within one position.
    all: SELECT player_name FROM rosters WHERE team_name = :team_name AND season = :season AND position = :position
    ask: Who were the {position:lower}s of the {team_name} in {season}?
  get_team_players_by_country:
    does: Names on a team's roster in a season, within one country of birth.
    all: SELECT player_name FROM rosters WHERE team_name = :team_name AND season = :season AND birth_country = :birth_country
    ask: Which members of the {season} {team_name} were born in {birth_country}?
  get_player_salary:
    does: A player's salary in dollars for one season.
    one: SELECT salary FROM rosters WHERE player_name = :player_name AND season = :season
    ask: What did {player_name} earn in {season}?
    pick: SELECT player_name, season FROM rosters
  get_player_career_earnings:
    does: A player's salary in dollars, summed over all seasons.
    one: SELECT SUM(salary) AS career_earnings FROM rosters WHERE player_name = :player_name
    ask: How much has {player_name} been paid in total, going by the salaries on record?
  get_team_payroll:
    does: The sum of a team's known salaries in dollars for one season.
    one: SELECT SUM(salary) AS payroll FROM rosters WHERE team_name = :team_name AND season = :season
    ask: How large was the wage bill of the {team_name} in {season}?
  get_team_average_salary:
    does: The mean of a team's known salaries in dollars for one season.
    one: SELECT CAST(ROUND(AVG(salary)) AS INTEGER) AS average_salary FROM rosters WHERE team_name = :team_name AND season = :season
    ask: What did the {team_name} pay per player on average in {season}?
  get_team_highest_paid_player:
    does: The player ranked first by salary in a season, within one team.
    one: SELECT player_name FROM rosters WHERE team_name = :team_name AND season = :season ORDER BY salary DESC LIMIT 1
    ask: Who took home the most money at the {team_name} in {season}?
  get_league_highest_paid_player:
    does: The player ranked first by salary in a season, over all teams.
    one: SELECT player_name FROM rosters WHERE season = :season ORDER BY salary DESC LIMIT 1
    ask: Who was the league's top earner in {season}?
  get_player_count_with_min_salary:
    does: Number of players who reached a salary threshold in a season.
    one: SELECT COUNT(*) AS player_count FROM rosters WHERE season = :season AND salary >= :min_salary
    ask: How many players made ${min_salary:grouped} or more in {season}?

  # Teams and arenas
  get_team_founding_year:
    does: The year of founding on a team's record.
    one: SELECT founded FROM teams WHERE team_name = :team_name
    ask: Since when have the {team_name} existed?
  get_team_division:
    does: The division on a team's record.
    one: SELECT division FROM teams WHERE team_name = :team_name
    ask: Which division are the {team_name} part of?
  get_team_arena:
    does: The home arena on a team's record.
    one: SELECT arena_name FROM teams JOIN arenas USING (arena_id) WHERE team_name = :team_name
    ask: In what building do the {team_name} host their games?
  get_arena_team:
    does: The team that is based at an arena.
    one: SELECT team_name FROM teams JOIN arenas USING (arena_id) WHERE arena_name = :arena_name
    ask: Who calls {arena_name} home?
  get_division_teams:
    does: Names of all teams in a division.
    all: SELECT team_name FROM teams WHERE division = :division
    ask: Which clubs make up the {division} division?
  get_oldest_team_in_division:
    does: The team with the earliest founding year in a division.
    one: SELECT team_name FROM teams WHERE division = :division ORDER BY founded LIMIT 1
    ask: Which {division} club has been around longest?
  get_arena_capacity:
    does: The seating capacity on an arena's record.
    one: SELECT capacity FROM arenas WHERE arena_name = :arena_name
    ask: How many people fit into {arena_name}?
  get_arena_opening_year:
    does: The year of opening on an arena's record.
    one: SELECT opened FROM arenas WHERE arena_name = :arena_name
    ask: When did {arena_name} first open its doors?
  get_arena_city:
    does: The city on an arena's record.
    one: SELECT city FROM arenas WHERE arena_name = :arena_name
    ask: Where is {arena_name}?
  get_arenas_above_capacity:
    does: Names of the arenas whose capacity exceeds a threshold.
    all: SELECT arena_name FROM arenas WHERE capacity > :capacity
    ask: Which rinks seat more than {capacity:grouped} people?
  get_arenas_below_capacity:
    does: Names of the arenas whose capacity is under a threshold.
    all: SELECT arena_name FROM arenas WHERE capacity < :capacity

  # Standings and finals
  get_team_season_wins:
    does: Wins of a team within one season.
    one: SELECT wins FROM team_records WHERE team_name = :team_name AND season = :season
    ask: How many games did the {team_name} win in {season}?
  get_team_season_losses:
    does: Regulation losses of a team within one season.
    one: SELECT losses FROM team_records WHERE team_name = :team_name AND season = :season
    ask: How often were the {team_name} beaten in regulation time in {season}?
  get_team_season_overtime_losses:
    does: Overtime losses of a team within one season.
    one: SELECT overtime_losses FROM team_records WHERE team_name = :team_name AND season = :season
    ask: How many times did the {team_name} lose after extra time in {season}?
  get_team_season_points:
    does: Standings points of a team within one season.
    one: SELECT points FROM team_records WHERE team_name = :team_name AND season = :season
    ask: With how many points did the {team_name} finish {season}?
  get_team_season_goals_for:
    does: Goals scored of a team within one season.
    one: SELECT goals_for FROM team_records WHERE team_name = :team_name AND season = :season
    ask: How many goals did the {team_name} put past their opponents in {season}?
  get_team_season_goals_against:
    does: Goals conceded of a team within one season.
    one: SELECT goals_against FROM team_records WHERE team_name = :team_name AND season = :season
    ask: How many goals did the {team_name} give up in {season}?
  get_team_goal_difference:
    does: Goals scored minus goals conceded for a team within one season.
    one: SELECT goals_for - goals_against AS goal_difference FROM team_records WHERE team_name = :team_name AND season = :season
    ask: What goal differential did the {team_name} end {season} with?
  get_team_total_wins:
    does: Wins of a team, summed over all seasons.
    one: SELECT SUM(wins) AS total_wins FROM team_records WHERE team_name = :team_name
    ask: Taking all recorded seasons together, how many games have the {team_name} won?
  get_team_best_season:
    does: The season in which a team's standings points peaked.
    one: SELECT season FROM team_records WHERE team_name = :team_name ORDER BY points DESC LIMIT 1
    ask: In which year did the {team_name} earn their most points?
  get_team_worst_season:
    does: The season in which a team's standings points were lowest.
    one: SELECT season FROM team_records WHERE team_name = :team_name ORDER BY points LIMIT 1
    ask: Judged by points, which was the poorest year for the {team_name}?
  get_standings_leader:
    does: The team ranked first by regular-season points in a season.
    one: SELECT team_name FROM team_records WHERE season = :season ORDER BY points DESC LIMIT 1
    ask: Who finished top of the table before the {season} playoffs?
  get_standings_last:
    does: The team ranked last by regular-season points in a season.
    one: SELECT team_name FROM team_records WHERE season = :season ORDER BY points LIMIT 1
    ask: Who came bottom of the league in {season}?
  get_division_leader:
    does: The team ranked first by regular-season points within a division.
    one: SELECT team_name FROM team_records WHERE division = :division AND season = :season ORDER BY points DESC LIMIT 1
    ask: Who won the {division} division in {season}?
  get_highest_scoring_team:
    does: The team ranked first by goals scored in a season.
    one: SELECT team_name FROM team_records WHERE season = :season ORDER BY goals_for DESC LIMIT 1
    ask: Which club's offence produced the most goals in {season}?
  get_best_defensive_team:
    does: The team with the lowest count of goals conceded in a season.
    one: SELECT team_name FROM team_records WHERE season = :season ORDER BY goals_against LIMIT 1
    ask: Which club allowed the fewest goals in {season}?
  get_teams_with_min_points:
    does: The teams that reached a points threshold in a season, with their points.
    all: SELECT team_name, points FROM team_records WHERE season = :season AND points >= :min_points
    ask: Which clubs finished {season} with at least {min_points} points, and with how many?
  get_champion:
    does: The team that won a season's playoff final.
    one: SELECT team_name FROM finals JOIN teams ON team_id = champion_id WHERE season = :season
    ask: Who lifted the cup in {season}?
  get_runner_up:
    does: The team that lost a season's playoff final.
    one: SELECT team_name FROM finals JOIN teams ON team_id = runner_up_id WHERE season = :season
    ask: Who fell at the last hurdle of the {season} playoffs?
  get_final_length:
    does: Number of games in a season's playoff final.
    one: SELECT games FROM finals WHERE season = :season
    ask: How many games did it take to settle the {season} final?
  get_team_title_seasons:
    does: The seasons whose playoff final a team won.
    all: SELECT season FROM finals JOIN teams ON team_id = champion_id WHERE team_name = :team_name
    ask: In which years were the {team_name} champions?
  get_team_lost_final_seasons:
    does: The seasons whose playoff final a team lost.
    all: SELECT season FROM finals JOIN teams ON team_id = runner_up_id WHERE team_name = :team_name

  # Games and referees
  get_game_visitor:
    does: The away team of a game, by home team and date.
    one: SELECT away_team AS team_name FROM results WHERE home_team = :team_name AND game_date = :game_date
    ask: Who came to play at the {team_name} on {game_date:date}?
    pick: SELECT home_team AS team_name, game_date FROM results WHERE game_id % 7 = 0
  get_game_attendance:
    does: The attendance of a game, by home team and date.
    one: SELECT attendance FROM results WHERE home_team = :team_name AND game_date = :game_date
    ask: How big was the crowd when the {team_name} played at home on {game_date:date}?
    pick: SELECT home_team AS team_name, game_date FROM results WHERE game_id % 7 = 0
  get_game_referee:
    does: The referee of a game, by home team and date.
    one: SELECT referee_name FROM results WHERE home_team = :team_name AND game_date = :game_date
    ask: Who officiated the {team_name} home game of {game_date}?
    pick: SELECT home_team AS team_name, game_date FROM results WHERE game_id % 7 = 0
  get_game_total_goals:
    does: Goals of both sides in a game, by home team and date.
    one: SELECT home_goals + away_goals AS total_goals FROM results WHERE home_team = :team_name AND game_date = :game_date
  get_team_home_wins:
    does: Number of games that a team won as the home side in a season.
    one: SELECT COUNT(*) AS home_wins FROM results WHERE home_team = :team_name AND season = :season AND home_goals > away_goals
    ask: How often did the {team_name} win on their own ice in {season}?
  get_team_away_wins:
    does: Number of games that a team won as the away side in a season.
    one: SELECT COUNT(*) AS away_wins FROM results WHERE away_team = :team_name AND season = :season AND away_goals > home_goals
    ask: How many road victories did the {team_name} have in {season}?
  get_head_to_head_wins:
    does: Number of wins of one team over another, over all seasons.
    one: SELECT COUNT(*) AS wins FROM results WHERE (home_team = :team_name AND away_team = :other_team_name AND home_goals > away_goals) OR (away_team = :team_name AND home_team = :other_team_name AND away_goals > home_goals)
    ask: How many times in all have the {team_name} beaten the {other_team_name}?
  get_team_average_attendance:
    does: Mean attendance at a team's home games in a season.
    one: SELECT CAST(ROUND(AVG(attendance)) AS INTEGER) AS average_attendance FROM results WHERE home_team = :team_name AND season = :season
    ask: How many fans did the {team_name} draw per home game in {season}?
  get_team_total_attendance:
    does: Summed attendance at a team's home games in a season.
    one: SELECT SUM(attendance) AS total_attendance FROM results WHERE home_team = :team_name AND season = :season
  get_team_best_attended_date:
    does: The date of a team's home game with the highest attendance in a season.
    one: SELECT game_date FROM results WHERE home_team = :team_name AND season = :season ORDER BY attendance DESC LIMIT 1
    ask: On what day did the {team_name} have their biggest home crowd of {season}?
  get_game_count_above_attendance:
    does: Number of a season's games whose attendance exceeds a threshold.
    one: SELECT COUNT(*) AS game_count FROM games WHERE season = :season AND attendance > :attendance
    ask: In {season}, how many games were watched by more than {attendance:grouped} spectators?
  get_overtime_game_count:
    does: Number of a season's games that needed overtime.
    one: SELECT COUNT(*) AS game_count FROM games WHERE season = :season AND overtime
    ask: How many {season} games were still level after three periods?
  get_season_total_goals:
    does: Goals of all teams, summed over one season.
    one: SELECT SUM(home_goals + away_goals) AS total_goals FROM games WHERE season = :season
    ask: How many goals did the whole league see in {season}?
  get_referee_season_games:
    does: Number of games assigned to a referee within one season.
    one: SELECT COUNT(*) AS game_count FROM results WHERE referee_name = :referee_name AND season = :season
    ask: How many games did {referee_name} officiate in {season}?
  get_referee_total_games:
    does: Number of games assigned to a referee over all seasons.
    one: SELECT COUNT(*) AS game_count FROM results WHERE referee_name = :referee_name
  get_busiest_referee:
    does: The referee ranked first by games assigned in a season.
    one: SELECT referee_name FROM results WHERE season = :season GROUP BY referee_id ORDER BY COUNT(*) DESC LIMIT 1
    ask: Which official worked the most games in {season}?
  get_referee_licence_year:
    does: The year of first licence on a referee's record.
    one: SELECT licensed_since FROM referees WHERE referee_name = :referee_name
    ask: When did {referee_name} qualify to officiate?
  get_referee_birth_country:
    does: Country of birth on a referee's record.
    one: SELECT birth_country FROM referees WHERE referee_name = :referee_name

  # Coaches
  get_team_coach:
    does: The head coach of a team in one season.
    one: SELECT coach_name FROM benches WHERE team_name = :team_name AND season = :season
    ask: Who ran the bench for the {team_name} in {season}?
  get_team_coaches:
    does: Every head coach on record for a team.
    all: SELECT DISTINCT coach_name FROM benches WHERE team_name = :team_name
    ask: List all the people who have coached the {team_name}.
  get_coach_team:
    does: The team that employed a head coach.
    one: SELECT DISTINCT team_name FROM benches WHERE coach_name = :coach_name
    ask: Which club did {coach_name} take charge of?
  get_coach_career_wins:
    does: Wins under a head coach, summed over all seasons.
    one: SELECT SUM(wins) AS career_wins FROM benches WHERE coach_name = :coach_name
    ask: How many victories does {coach_name} have behind the bench?
  get_coach_season_count:
    does: Number of seasons on record for a head coach.
    one: SELECT COUNT(*) AS season_count FROM benches WHERE coach_name = :coach_name
    ask: For how many years is {coach_name} recorded as coaching?
  get_coach_birth_year:
    does: Year of birth on a coach's record.
    one: SELECT birth_year FROM coaches WHERE coach_name = :coach_name
    ask: What year was coach {coach_name} born?
  get_coach_birth_country:
    does: Country of birth on a coach's record.
    one: SELECT birth_country FROM coaches WHERE coach_name = :coach_name
    ask: Which country is coach {coach_name} from?

  # Draft, awards and injuries
  get_draft_pick_player:
    does: The player taken with one pick of a draft.
    one: SELECT player_name FROM picks WHERE draft_year = :draft_year AND pick_number = :pick_number
    ask: Who went number {pick_number} overall in the {draft_year} draft?
  get_draft_pick_team:
    does: The team that made one pick of a draft.
    one: SELECT team_name FROM picks WHERE draft_year = :draft_year AND pick_number = :pick_number
    ask: Which club held selection number {pick_number} in {draft_year}?
  get_player_draft_year:
    does: The year in which a player was drafted.
    one: SELECT draft_year FROM picks WHERE player_name = :player_name
    ask: Which draft class does {player_name} belong to?
    pick: SELECT player_name FROM picks
  get_player_draft_number:
    does: The overall pick with which a player was drafted.
    one: SELECT pick_number FROM picks WHERE player_name = :player_name
    ask: At what overall position was {player_name} selected?
    pick: SELECT player_name FROM picks
  get_player_drafting_team:
    does: The team that drafted a player.
    one: SELECT team_name FROM picks WHERE player_name = :player_name
    ask: Who picked {player_name} on draft day?
    pick: SELECT player_name FROM picks
  get_team_draft_class:
    does: Names of the players that a team took in one draft.
    all: SELECT player_name FROM picks WHERE team_name = :team_name AND draft_year = :draft_year
    ask: Whom did the {team_name} select in {draft_year}?
  get_award_winner:
    does: The recipient of an award in one season.
    one: SELECT player_name FROM awards JOIN players USING (player_id) WHERE award_name = :award_name AND season = :season
    ask: Who took home the {award_name} in {season}?
  get_player_awards:
    does: A player's awards, each with its season.
    all: SELECT award_name, season FROM awards JOIN players USING (player_id) WHERE player_name = :player_name
    ask: Which honours has {player_name} received, and in which years?
    pick: SELECT DISTINCT player_name FROM awards JOIN players USING (player_id)
  get_award_winner_count:
    does: Number of different recipients of an award.
    one: SELECT COUNT(DISTINCT player_id) AS winner_count FROM awards WHERE award_name = :award_name
    ask: How many separate people have ever won the {award_name}?
  get_player_injury:
    does: The kind of injury recorded for a player in one season.
    one: SELECT injury FROM injuries JOIN players USING (player_id) WHERE player_name = :player_name AND season = :season
    ask: What kept {player_name} off the ice in {season}?
    pick: SELECT player_name, season FROM injuries JOIN players USING (player_id)
  get_player_games_missed:
    does: Games that a player lost to injury in one season.
    one: SELECT games_missed FROM injuries JOIN players USING (player_id) WHERE player_name = :player_name AND season = :season
    ask: How many games did {player_name} sit out hurt in {season}?
    pick: SELECT player_name, season FROM injuries JOIN players USING (player_id)
  get_injury_count:
    does: Number of recorded injuries of one kind in a season.
    one: SELECT COUNT(*) AS injury_count FROM injuries WHERE injury = :injury AND season = :season
    ask: How many cases of {injury:lower} were there in {season}?
