import { readdirSync } from "node:fs";

export const PAGES = [
  "README.md",
  "setup.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
