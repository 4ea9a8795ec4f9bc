/** The address of each view. What it shows, such as a run or a filter, is in the query. */
export const VIEW_PATHS = [
  "/",
  "/run",
  "/run/task",
  "/run/reviews",
  "/compare",
  "/compare/task",
  "/leaderboard",
  "/tasks",
  "/task",
  "/tools",
] as const;

export type ViewPath = (typeof VIEW_PATHS)[number];
