topic: sports
uses: { 1: 4, 2: 2, 3: 4, 4: 4 }

parameters:
  player_name:
    description: A player's full name
    values: SELECT player_name FROM players
    namesakes: SELECT player_name FROM players GROUP BY 1 HAVING COUNT(*) > 1
  team_name: { description: A team's full name, values: SELECT team_name FROM teams }
  other_team_name: { description: The opponent's full name, values: SELECT team_name FROM teams }
  coach_name: { description: A coach's full name, values: SELECT coach_name FROM coaches }
  referee_name: { description: A referee's full name, values: SELECT referee_name FROM referees }
  arena_name: { description: An arena's name, values: SELECT arena_name FROM arenas }
  city: { description: A city with a team, values: SELECT city FROM arenas }
  birth_town: { description: A town, values: SELECT DISTINCT birth_town FROM players WHERE birth_town NOTNULL }
  birth_country: { description: A country in English, values: SELECT DISTINCT birth_country FROM players }
  season: { type: integer, description: The season's year, values: SELECT season FROM finals }
  draft_year:
    { type: integer, description: The draft's year, values: SELECT DISTINCT draft_year FROM draft_picks }
  year:
    { type: integer, description: A calendar year, values: [1984, 1987, 1990, 1992, 1995, 1997, 1999, 2001] }
  game_date: { description: A date as YYYY-MM-DD, values: SELECT DISTINCT game_date FROM games }
  pick_number:
    { type: integer, description: "The place in the whole draft, from 1", values: [1, 2, 3, 5, 8, 11, 14] }
  position:
    description: "One of: Center, Left Wing, Right Wing, Defender, Goalie"
    values: [Center, Left Wing, Right Wing, Defender, Goalie]
  shoots: { description: "One of: Left, Right", values: [Left, Right] }
  division:
    { description: "One of: Coastal, Highland, Lakeland, Tundra", values: SELECT DISTINCT division FROM teams }
  award_name:
    description: "One of: Aurora Trophy, Bulwark Award, Golden Mask, Fair Play Medal, First Frost Prize"
    values: SELECT DISTINCT award_name FROM awards
  injury:
    description: "One of: Concussion, Knee sprain, Broken wrist, Groin strain, Dislocated shoulder, Bruised ribs"
    values: SELECT DISTINCT injury FROM injuries
  min_goals: { type: integer, description: The fewest goals that count, values: [20, 25, 28, 30, 33] }
  min_assists: { type: integer, description: The fewest assists that count, values: [24, 26, 28, 30] }
  min_points: { type: integer, description: The fewest standings points that count, values: [70, 75, 80] }
  min_minutes: { type: integer, description: The fewest penalty minutes that count, values: [70, 80, 90, 100] }
  min_shutouts: { type: integer, description: The fewest shutouts that count, values: [4, 5, 6] }
  min_salary:
    { type: integer, description: The lowest salary in dollars that counts, values: [800000, 1000000, 1200000] }
  height_cm: { type: integer, description: A height in centimetres, values: [172, 178, 185, 190, 194] }
  weight_kg: { type: integer, description: A weight in kilograms, values: [80, 88, 95, 100] }
  capacity: { type: integer, description: A number of seats, values: [9000, 12000, 15000, 16500] }
  attendance: { type: integer, description: A number of spectators, values: [8000, 10000, 12000, 14000] }
  limit: { type: integer, description: How many to return, values: [3, 4, 5] }
