import { useEffect, useState } from "preact/hooks";
import { reasonOf } from "../api/client";
import type { Page } from "../api/types";

export interface List<Item> {
  /** Absent until the first page has come. */
  items?: Item[];
  problem?: string;
  /** Fetches the next page, if there is one. */
  more?: () => Promise<void>;
  reload: () => void;
}

type FetchPage<Item> = (after?: string) => Promise<Page<Item>>;

/** Loads a list a page at a time, and starts again when `fetchPage` changes. */
export function useList<Item>(fetchPage: FetchPage<Item>): List<Item> {
  const [loaded, setLoaded] = useState<Omit<List<Item>, "reload">>({});
  const [reloads, setReloads] = useState(0);
  useEffect(() => {
    let isCurrent = true;
    const load = async (before: Item[], after?: string) => {
      const { items: added, next } = await fetchPage(after);
      const items = [...before, ...added];
      if (isCurrent) setLoaded({ items, more: next ? () => load(items, next) : undefined });
    };
    load([]).catch((error) => isCurrent && setLoaded({ problem: reasonOf(error) }));
    return () => {
      isCurrent = false;
    };
  }, [fetchPage, reloads]);
  return { ...loaded, reload: () => setReloads((count) => count + 1) };
}
