import { ClipboardCheck, X } from "lucide-preact";
import { checkIn } from "../api/commands";
import { may } from "../api/session";
import type { Vessel } from "../api/types";
import { selectedVesselId } from "../live/focus";
import { hasSeveralBridges } from "../live/site";
import { bearing, distance, mile, position } from "../text/quantities";
import { fullName, plain, SOURCES } from "../text/words";
import { Button } from "../ui/Button";
import { Fact, Finding, PriorityBadge } from "../ui/Marks";
import { Scroller } from "../ui/Scroller";
import { Age, Signature, Time } from "../ui/Time";
import { KlaxonControl } from "./KlaxonControl";
import { PollButton } from "./PollButton";
import { checksOn } from "./remarks";
import { PermitNotice, VesselActions } from "./VesselActions";

const PLACES: Record<NonNullable<Vessel["place"]>, string> = {
  outside: "Outside the watched area",
  open: "Open water",
  lane: "In a lane",
  berth: "In a berth",
  zone: "In the warning zone",
};

function close() {
  selectedVesselId.value = null;
}

export function VesselPanel({ vessel }: { vessel: Vessel }) {
  return (
    <section class="panel vessel" aria-label="Selected vessel">
      <div class="panel-head">
        <h2>
          <bdi>{fullName(vessel.id, vessel.name)}</bdi>
        </h2>
        {vessel.priority && <PriorityBadge priority={vessel.priority} />}
        <Button look="quiet" icon={X} label="Close, and show the log" onPress={close} />
      </div>
      <Scroller class="panel-body padded" label="Its state">
        <CheckIn vessel={vessel} />
        <KlaxonControl vessel={vessel} />
        <PermitNotice vessel={vessel} />
        {may("operator") && <VesselActions vessel={vessel} />}
        <Facts vessel={vessel} />
      </Scroller>
    </section>
  );
}

function CheckIn({ vessel }: { vessel: Vessel }) {
  const { id, link, checked_in } = vessel;
  if (!link) return null;
  return (
    <div class="check-in">
      <ul aria-label="Check-in">
        {checksOn(vessel, link).map(({ name, level, words }) => (
          <li key={name}>
            <Finding level={level}>
              <b>{name}</b> {words}
            </Finding>
          </li>
        ))}
      </ul>
      <p class="hint">
        Last heard <Age since={link.last_heard} /> ago
        {vessel.poll_interval_s != null && `, polled every ${vessel.poll_interval_s} s`}.{" "}
        {checked_in && (
          <>
            Checked in by <Signature step={checked_in} />.
          </>
        )}
      </p>
      {may("operator") && (
        <div class="row">
          <PollButton tug={id} />
          <Button icon={ClipboardCheck} onPress={() => checkIn(id)}>
            Log check-in
          </Button>
        </div>
      )}
    </div>
  );
}

function Facts({ vessel }: { vessel: Vessel }) {
  const { reckoned, time, source, ellipse, link, place, kind, length_m, beam_m } = vessel;
  return (
    <dl class="facts">
      {reckoned && <Fact term="Reckoned at">{position(reckoned.lat, reckoned.lon)}</Fact>}
      {time && (
        <Fact term="Last fix">
          {position(vessel.lat, vessel.lon)}
          <br />
          <Time at={time} />
        </Fact>
      )}
      {source && (
        <Fact term="Source">
          {SOURCES[source]}
          {ellipse && `, within ${distance(ellipse.major_m)}`}
          {vessel.quality !== "ok" && `, ${vessel.quality}`}
        </Fact>
      )}
      {link?.chain && link.tds?.length ? (
        <Fact term={`TDs on ${link.chain}`}>{link.tds.map((td) => td.toFixed(2)).join(", ")}</Fact>
      ) : null}
      {place && <Fact term="Where">{PLACES[place]}</Fact>}
      {vessel.bridge && <Approach vessel={vessel} />}
      {vessel.heading_deg != null && <Fact term="Heading">{bearing(vessel.heading_deg)}</Fact>}
      {kind && <Fact term="Kind">{plain(kind)}</Fact>}
      {vessel.exempt && <Fact term="Exempt">This site raises no alerts for its kind or size</Fact>}
      {length_m != null && (
        <Fact term="Size">
          {length_m} m{beam_m != null && ` by ${beam_m} m`}
        </Fact>
      )}
      {vessel.mmsi != null && <Fact term="MMSI">{String(vessel.mmsi).padStart(9, "0")}</Fact>}
    </dl>
  );
}

function Approach({ vessel }: { vessel: Vessel }) {
  const { bridge, bridge_distance_m, passage, impact_mile, impact_time } = vessel;
  return (
    <>
      <Fact term="Bridge">
        {hasSeveralBridges.value && `${bridge}, `}
        {distance(bridge_distance_m)} off
      </Fact>
      {impact_time && (
        <Fact term="Making for">
          {passage ?? `Mile ${mile(impact_mile)}`}, at <Time at={impact_time} />
        </Fact>
      )}
    </>
  );
}
