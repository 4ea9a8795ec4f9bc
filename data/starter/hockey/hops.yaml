# Capability 3: a call takes its arguments from the question and from earlier results, by name.
hops:
  - ask: Who coached the team that won the {season} final, in that season?
    calls: get_champion > get_team_coach
  - ask: In which arena do the {season} champions play?
    calls: get_champion > get_team_arena
  - ask: How many seats are there in the home arena of the {team_name}?
    calls: get_team_arena > get_arena_capacity
  - ask: In which town was the league's leading goal scorer of {season} born?
    calls: get_league_goal_leader > get_player_birth_town
  - ask: What was the {season} salary of that season's {award_name} winner?
    calls: get_award_winner > get_player_salary
  - ask: Which team drafted the player who had the league's most assists in {season}?
    calls: get_league_assist_leader > get_player_drafting_team
  - ask: How tall is the player who was taken with pick {pick_number} of the {draft_year} draft?
    calls: get_draft_pick_player > get_player_height
  - ask: How many saves did the starting goalie of the {team_name} make in {season}?
    calls: get_team_starting_goalie > get_goalie_season_saves
  - ask: When was the home arena of the {season} runners-up opened?
    calls: get_runner_up > get_team_arena > get_arena_opening_year
  - ask: In what year was the coach of the {season} {division} division winners born?
    calls: get_division_leader > get_team_coach > get_coach_birth_year
  - ask: Who coached the team that {player_name} played for in {season}, during that season?
    calls: get_player_team_in_season > get_team_coach
    pick: SELECT player_name, season FROM rosters
  - ask: Since when has the referee of the {team_name} home game on {game_date:date} been licensed?
    calls: get_game_referee > get_referee_licence_year
    pick: SELECT home_team AS team_name, game_date FROM results WHERE game_id % 7 = 0
  - ask: How many career goals does the top goal scorer of the last-placed team of {season} have?
    calls: get_standings_last > get_team_goal_leader > get_skater_career_goals
  - ask: How many league players were born in the same town as {player_name}, that player included?
    calls: get_player_birth_town > get_player_count_by_birth_town
  - ask: In the season when the {team_name} had their most points, who was their highest-paid player?
    calls: get_team_best_season > get_team_highest_paid_player
  - ask: In which year was the team that {coach_name} coached founded?
    calls: get_coach_team > get_team_founding_year
