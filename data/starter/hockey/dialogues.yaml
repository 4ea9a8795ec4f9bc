# Capability 4: the passages, the searches that find their facts, and the tasks.
documents:
  arena:
    rows: SELECT * FROM arenas JOIN arena_lore USING (arena_id)
    text:
      - "{arena_name} was designed by the architect {architect} and took {build_months} months to build. It seats {capacity:grouped} spectators. Its records name {first_referee} as honorary referee."
      - "Building {arena_name} took {build_months} months, to a design by the architect {architect}. The stands have seats for {capacity:grouped}, and {first_referee} holds the title of honorary referee there."
    searches:
      find_architect: { ask: "Which architect designed {arena_name}?", gives: architect }
      find_build_time: { ask: "How many months did it take to build {arena_name}?", gives: build_months }
      find_capacity: { ask: "How many seats does {arena_name} have?", gives: capacity }
      find_honorary_referee: { ask: "Who is the honorary referee of {arena_name}?", gives: first_referee }
  team:
    rows: SELECT * FROM teams JOIN team_lore USING (team_id)
    text:
      - "The {team_name} were founded in {founded} by {founder}. Their mascot is called {mascot}, and their fiercest rivals are the {rival}."
      - "{founder} founded the {team_name} in {founded}. Home crowds are led by {mascot}, the mascot, never more loudly than against their arch-rivals, the {rival}."
    searches:
      find_founder: { ask: "Who founded the {team_name}?", gives: founder }
      find_founding_year: { ask: "When were the {team_name} founded?", gives: founded }
      find_mascot: { ask: "What is the mascot of the {team_name} called?", gives: mascot }
      find_rival: { ask: "Who are the rivals of the {team_name}?", gives: rival }
  coach:
    rows: SELECT * FROM coaches JOIN coach_lore USING (coach_id)
    text:
      - "Coach {coach_name} grew up in {home_town} and worked as {former_job:a} before turning to hockey. Asked for a favourite player, the coach always names {favourite_player}."
      - "Before coaching, {coach_name} earned a living as {former_job:a}. The coach grew up in {home_town}, and calls {favourite_player} a favourite player."
    searches:
      find_former_job: { ask: "What work did coach {coach_name} do before coaching?", gives: former_job }
      find_home_town: { ask: "Where did coach {coach_name} grow up?", gives: home_town }
      find_favourite_player:
        { ask: "Who is the favourite player of coach {coach_name}?", gives: favourite_player }
  player:
    rows: SELECT * FROM players JOIN player_lore USING (player_id)
    text:
      - "{player_name} learned the game at a junior club, the {junior_club}, and wears shirt number {shirt_number}. The player credits {mentor} as a mentor."
      - "Shirt number {shirt_number} belongs to {player_name}, whose junior club was the {junior_club} and whose mentor has long been {mentor}."
    searches:
      find_junior_club: { ask: "Which junior club did {player_name} play for?", gives: junior_club }
      find_shirt_number: { ask: "Which shirt number does {player_name} wear?", gives: shirt_number }
      find_mentor: { ask: "Who is the mentor of {player_name}?", gives: mentor }

dialogues:
  - ask: Who was the architect of {arena_name}?
    calls: find_architect
  - ask: What job did {coach_name} have before becoming a coach?
    calls: find_former_job
  - ask: How many spectators can {arena_name} seat?
    calls: get_arena_capacity
    or: find_capacity
  - ask: In what year were the {team_name} founded?
    calls: get_team_founding_year
    or: find_founding_year
  - ask: What is the name of the mascot of the {season} champions?
    calls: get_champion > find_mascot
  - ask: Who founded the arch-rivals of the {team_name}?
    calls: find_rival > find_founder(team_name=rival)
  - ask: How many points did the arch-rivals of the {team_name} earn in {season}?
    calls: find_rival > get_team_season_points(team_name=rival)
  - ask: Who designed the home arena of the team that topped the {season} standings?
    calls: get_standings_leader > get_team_arena > find_architect
  - ask: How tall is the favourite player of the person who coached the {season} runners-up that year?
    calls: get_runner_up > get_team_coach > find_favourite_player > get_player_height(player_name=favourite_player)
  - after:
      - ask: Who won the {award_name} in {season}?
        calls: get_award_winner
    ask: At which junior club did that player start out?
    calls: find_junior_club
  - after:
      - ask: Who coached the {team_name} in {season}?
        calls: get_team_coach
    ask: And where did that coach grow up?
    calls: find_home_town
  - after:
      - ask: Where do the {team_name} play?
        calls: get_team_arena
      - ask: When did it open?
        calls: get_arena_opening_year
    ask: How many months had it taken to build?
    calls: find_build_time
  - after:
      - ask: Who led the league in goals in {season}?
        calls: get_league_goal_leader
    ask: How many assists did that player have the same season?
    calls: get_skater_season_assists
  - after:
      - ask: Who won the {season} final?
        calls: get_champion
    ask: What was their starting goalie paid that season?
    calls: get_team_starting_goalie > get_player_salary
  - after:
      - ask: Who had the most points in the league in {season}?
        calls: get_league_point_leader
    ask: How many career wins does that player's mentor have as a coach?
    calls: find_mentor > get_coach_career_wins(coach_name=mentor)
  - after:
      - ask: Which team plays at {arena_name}?
        calls: get_arena_team
    ask: Since when has that arena's honorary referee been licensed?
    calls: find_honorary_referee > get_referee_licence_year(referee_name=first_referee)
