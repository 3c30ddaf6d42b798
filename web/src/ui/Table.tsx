import type { ComponentChildren } from "preact";
import { Button } from "./Button";
import { Problem } from "./Problem";
import type { List } from "./useList";

interface TableProps {
  label: string;
  class?: string;
  columns: string[];
  children: ComponentChildren;
}

export function Table({ label, class: name = "", columns, children }: TableProps) {
  return (
    <table class={`table ${name}`} aria-label={label}>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column} scope="col">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}

interface ListProps<Item> extends Omit<TableProps, "children"> {
  list: List<Item>;
  empty: string;
  row: (item: Item) => ComponentChildren;
}

/** A list from the station, with what to say while it loads, fails, is empty or has more. */
export function ListTable<Item>({ list, empty, row, ...table }: ListProps<Item>) {
  const { items, problem, more } = list;
  return (
    <div class="card">
      <Table {...table}>{items?.map(row)}</Table>
      {!items && !problem && <p class="empty">Loading…</p>}
      {items?.length === 0 && <p class="empty">{empty}</p>}
      <Problem text={problem} />
      {(problem || more) && (
        <div class="card-foot">
          <Button onPress={more ?? list.reload}>{more ? "Show more" : "Try again"}</Button>
        </div>
      )}
    </div>
  );
}
