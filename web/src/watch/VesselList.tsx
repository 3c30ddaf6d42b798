import { useSignal } from "@preact/signals";
import { useLayoutEffect, useRef } from "preact/hooks";
import { may } from "../api/session";
import type { Vessel } from "../api/types";
import { now } from "../live/clock";
import { selectedVesselId } from "../live/focus";
import { byUrgency, countWatched } from "../live/urgency";
import { bearing, count, distance, percent, speed, UNKNOWN } from "../text/quantities";
import { duration } from "../text/time";
import { fullName, sourcesOf } from "../text/words";
import { Field } from "../ui/Form";
import { PRIORITY_ICONS } from "../ui/Marks";
import { Table } from "../ui/Table";
import { Age } from "../ui/Time";
import { PollButton } from "./PollButton";
import { remarksOn } from "./remarks";

/** More rows would not be read, and would slow each redraw. Any vessel can be searched for. */
const MAX_ROWS = 40;

export function VesselList({ vessels }: { vessels: ReadonlyMap<string, Vessel> }) {
  const search = useSignal("");
  const query = search.value.trim().toLowerCase();
  const matches = ({ id, name, mmsi, call_sign }: Vessel) =>
    `${fullName(id, name)} ${id} ${mmsi ?? ""} ${call_sign ?? ""}`.toLowerCase().includes(query);
  const found = [...vessels.values()].filter((vessel) => !query || matches(vessel));
  return (
    <section class="panel vessels" aria-label="Vessels">
      <div class="panel-head">
        <h2>
          Vessels <span class="tally">{countWatched(vessels).toLocaleString("en-US")}</span>
        </h2>
        <Field
          label="Find a vessel"
          name="vessel"
          type="search"
          placeholder="Find by number or name"
          bare
          onInput={({ currentTarget }) => {
            search.value = currentTarget.value;
          }}
        />
      </div>
      <div class="panel-body">
        <Table label="Vessels" columns={["Vessel", "Speed", "Course", "Fix age", "To bridge"]}>
          {found
            .sort(byUrgency)
            .slice(0, MAX_ROWS)
            .map((vessel) => (
              <VesselRow key={vessel.id} vessel={vessel} />
            ))}
        </Table>
        {found.length > MAX_ROWS && (
          <p class="empty">and {count(found.length - MAX_ROWS, "vessel")} farther off</p>
        )}
        {found.length === 0 && <NotHeard query={query} />}
      </div>
    </section>
  );
}

/** A captain may call in from a tug that has never been heard, which is what a check-in is for. */
function NotHeard({ query }: { query: string }) {
  const tug = query.match(/^(?:tug\s*)?(\d{1,5})$/)?.[1];
  if (!tug) return <p class="empty">No {query && "such "}vessel has been heard.</p>;
  return (
    <div class="empty">
      <p>Tug {tug} has not been heard, and is not under watch.</p>
      {may("operator") && <PollButton tug={tug} />}
    </div>
  );
}

function VesselRow({ vessel }: { vessel: Vessel }) {
  const { id, name, priority, link } = vessel;
  const selected = selectedVesselId.value === id;
  const Icon = priority && PRIORITY_ICONS[priority];
  const remarks = remarksOn(vessel);
  const row = useRef<HTMLTableRowElement>(null);
  useLayoutEffect(() => {
    if (selected) row.current?.scrollIntoView({ block: "nearest" });
  }, [selected]);
  const toggle = () => {
    selectedVesselId.value = selected ? null : id;
  };
  return (
    <tr ref={row} class={`${priority ?? ""} ${selected ? "selected" : ""}`}>
      <th scope="row">
        <button type="button" class="row-button" aria-pressed={selected} onClick={toggle}>
          {Icon && <Icon role="img" aria-label={priority} />} <bdi>{fullName(id, name)}</bdi>
        </button>
        <small>
          {remarks.length > 0 && <b>{remarks.join(", ")} · </b>}
          {sourcesOf(vessel) || "No fix"}
          {link && ` · link ${percent(link.quality)}`}
        </small>
      </th>
      <td>{speed(vessel.speed_kn)}</td>
      <td>{bearing(vessel.course_deg)}</td>
      <td>
        <Age since={vessel.time} />
      </td>
      <td>
        {vessel.impact_time ? duration(Date.parse(vessel.impact_time) - now.value) : UNKNOWN}
        <small>{distance(vessel.bridge_distance_m)}</small>
      </td>
    </tr>
  );
}
