export type Embed = (texts: string[], signal?: AbortSignal) => Promise<number[][]>;
