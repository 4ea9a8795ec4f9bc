import type { Page } from "./api.js";

export const PAGE_SIZE = 50;

export function pageOf<T>(items: readonly T[], page: number, size: number = PAGE_SIZE): Page<T> {
  return { items: items.slice((page - 1) * size, page * size), page, size, total: items.length };
}
