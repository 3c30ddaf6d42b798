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
  const [round, setRound] = useState(0);
  useEffect(() => {
    let wanted = true;
    const load = async (before: Item[], after?: string) => {
      const { items: added, next } = await fetchPage(after);
      const items = [...before, ...added];
      if (wanted) setLoaded({ items, more: next ? () => load(items, next) : undefined });
    };
    load([]).catch((error) => wanted && setLoaded({ problem: reasonOf(error) }));
    return () => {
      wanted = false;
    };
  }, [fetchPage, round]);
  return { ...loaded, reload: () => setRound((count) => count + 1) };
}
