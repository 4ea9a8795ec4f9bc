export type Cell = string | number;
export type Scope = Record<string, Cell>;
