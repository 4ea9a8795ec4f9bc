// The script of an exported leaderboard.
import { drawPlots } from "./plots.js";

drawPlots();
