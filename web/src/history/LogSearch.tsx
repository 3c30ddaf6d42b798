import { Download, Search } from "lucide-preact";
import { useCallback, useState } from "preact/hooks";
import { request } from "../api/client";
import type { EventKind, LogEvent } from "../api/types";
import { now } from "../live/clock";
import { timeZone } from "../shell/preferences";
import { instantOf, timeParts } from "../text/time";
import { Button } from "../ui/Button";
import { download } from "../ui/download";
import { EventText } from "../ui/EventText";
import { Choice, type Entries, Field, Form } from "../ui/Form";
import { ListTable } from "../ui/Table";
import { Time } from "../ui/Time";
import { useList } from "../ui/useList";
import { EVENT_KINDS } from "./eventKinds";

const PAGE_ROWS = 100;
const EXPORT_TIMEOUT_MS = 10 * 60_000;

interface Filter {
  q?: string;
  vessel?: string;
  kind?: EventKind;
  from?: string;
  to?: string;
}

function filterOf(entries: Entries): Filter {
  const instant = (name: string) =>
    entries.optional(name) && instantOf(entries.text(name), timeZone.value);
  return {
    q: entries.optional("q"),
    vessel: entries.optional("vessel")?.replace(/^tug\s*/i, ""),
    kind: entries.optional("kind") as EventKind | undefined,
    from: instant("from"),
    to: instant("to"),
  };
}

async function exportCsv(query: Filter) {
  const file = await request(
    (api) => api.GET("/api/v1/events.csv", { params: { query }, parseAs: "blob" }),
    EXPORT_TIMEOUT_MS,
  );
  download(`spanwatch-log-${timeParts(now.peek(), timeZone.peek()).date}.csv`, file);
}

export function LogSearch() {
  const [filter, setFilter] = useState<Filter>({});
  const events = useList(
    useCallback(
      (after) => {
        const query = { ...filter, after, order: "desc", limit: PAGE_ROWS } as const;
        return request((api) => api.GET("/api/v1/events", { params: { query } }));
      },
      [filter],
    ),
  );
  const zoneName = timeParts(now.peek(), timeZone.value).zone;
  return (
    <>
      <Form
        label="Search the log"
        class="card toolbar"
        keep
        onSubmit={(entries) => setFilter(filterOf(entries))}
      >
        <Field label="Words" name="q" type="search" />
        <Field label="Tug number or MMSI" name="vessel" />
        <Choice label="Kind" name="kind" options={[["", "Any"], ...Object.entries(EVENT_KINDS)]} />
        <Field label={`From (${zoneName})`} name="from" type="datetime-local" />
        <Field label={`To (${zoneName})`} name="to" type="datetime-local" />
        <Button type="submit" look="primary" icon={Search}>
          Search
        </Button>
        <Button icon={Download} onPress={() => exportCsv(filter)}>
          Export CSV
        </Button>
      </Form>
      <ListTable
        label="Events, newest first"
        class="events"
        columns={["Time", "Kind", "Vessel", "Event"]}
        list={events}
        empty="No event matches."
        row={(event) => <EventRow key={event.id} event={event} />}
      />
    </>
  );
}

function EventRow({ event }: { event: LogEvent }) {
  return (
    <tr>
      <td>
        <Time at={event.time} dated />
      </td>
      <td>{EVENT_KINDS[event.kind]}</td>
      <td>{event.vessel}</td>
      <td>
        <EventText event={event} />
      </td>
    </tr>
  );
}
