import {
  Chart,
  type ChartDataset,
  LinearScale,
  LineElement,
  type Plugin,
  PointElement,
  ScatterController,
  Tooltip,
} from "chart.js";
import { dollars } from "../../formats/figures.js";
import type { PlotPoint } from "../../views/boards.js";

Chart.register(ScatterController, PointElement, LineElement, LinearScale, Tooltip);

const LABEL_CHARACTERS = 28;
const LABEL_HEIGHT = 14;

/** Draws every score-against-cost plot on the page, and again when the theme changes. Returns what undoes it. */
export function drawPlots(): () => void {
  const theme = matchMedia("(prefers-color-scheme: dark)");
  let charts: Chart[] = [];
  const clear = (): void => {
    for (const chart of charts) chart.destroy();
  };
  const draw = (): void => {
    clear();
    charts = [...document.querySelectorAll<HTMLCanvasElement>("canvas[data-points]")].map(plot);
  };
  draw();
  theme.addEventListener("change", draw);
  return () => {
    theme.removeEventListener("change", draw);
    clear();
  };
}

function plot(canvas: HTMLCanvasElement): Chart {
  const points: PlotPoint[] = JSON.parse(canvas.dataset.points ?? "[]");
  // A canvas knows no CSS variables, so each colour is resolved through a style.
  const colour = (name: string): string => {
    canvas.style.color = `var(--${name})`;
    return getComputedStyle(canvas).color;
  };
  const accent = colour("accent");
  const card = colour("card");
  const muted = colour("muted");
  const axis = (text: string) => ({
    beginAtZero: true,
    grace: "8%",
    title: { display: true, text, color: muted },
    ticks: { color: muted },
    grid: { color: colour("line") },
  });
  const runs: ChartDataset<"scatter"> = {
    data: points.map(({ cost_usd, overall }) => ({ x: cost_usd, y: overall })),
    borderColor: accent,
    backgroundColor: points.map(({ isPartial }) => (isPartial ? card : accent)),
    borderWidth: 2,
    pointRadius: 5,
    pointHoverRadius: 7,
  };
  const intervals = points.map(
    ({ cost_usd, interval }): ChartDataset<"scatter"> => ({
      data: interval.map((y) => ({ x: cost_usd, y })),
      showLine: true,
      borderColor: accent,
      borderWidth: 1.5,
      pointStyle: "line",
    }),
  );
  const describe = ({ dataIndex }: { dataIndex: number }): string => {
    const { run, overall, cost_usd } = points[dataIndex] as PlotPoint;
    return `${run}: ${overall.toFixed(2)} for ${dollars(cost_usd)}`;
  };
  return new Chart(canvas, {
    type: "scatter",
    data: { datasets: [runs, ...intervals] },
    plugins: [names(points, colour("text"))],
    options: {
      animation: false,
      maintainAspectRatio: false,
      scales: { x: axis("Cost of the run, in dollars"), y: axis("Overall score") },
      plugins: {
        tooltip: { filter: ({ datasetIndex }) => datasetIndex === 0, callbacks: { label: describe } },
      },
    },
  });
}

/** Writes each run's name beside its point, unless it would cover the name of a better run. */
function names(points: PlotPoint[], colour: string): Plugin<"scatter"> {
  return {
    id: "names",
    afterDatasetsDraw(chart): void {
      const { ctx, chartArea } = chart;
      const taken: { left: number; right: number; y: number }[] = [];
      Object.assign(ctx, {
        fillStyle: colour,
        font: "12px system-ui, sans-serif",
        textAlign: "left",
        textBaseline: "middle",
      });
      for (const [at, { x, y }] of chart.getDatasetMeta(0).data.entries()) {
        const name = (points[at] as PlotPoint).run.slice(0, LABEL_CHARACTERS);
        const { width } = ctx.measureText(name);
        const left = x + 10 + width > chartArea.right ? x - 10 - width : x + 10;
        const right = left + width;
        if (taken.some((box) => box.left < right && left < box.right && Math.abs(box.y - y) < LABEL_HEIGHT))
          continue;
        taken.push({ left, right, y });
        ctx.fillText(name, left, y);
      }
    },
  };
}
