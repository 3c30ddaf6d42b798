import { ClipboardCheck, X } from "lucide-preact";
import { checkIn } from "../api/commands";
import { may } from "../api/session";
import type { Vessel } from "../api/types";
import { selectedVesselId } from "../live/focus";
import { hasSeveralBridges } from "../live/site";
import { bearing, distance, height, mile, position, size } from "../text/quantities";
import { fullName, SOURCES, sentenceCase, shortName, sourcesOf } from "../text/words";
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

/** A course that swings more slowly than this is as good as steady. */
const STEADY_BELOW_DEG_PER_MIN = 3;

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
        <Button look="quiet" icon={X} label="Close" onPress={close} />
      </div>
      <Scroller class="panel-body padded" label="Its state">
        <Identity vessel={vessel} />
        <CheckIn vessel={vessel} />
        <KlaxonControl vessel={vessel} />
        <PermitNotice vessel={vessel} />
        {may("operator") && <VesselActions vessel={vessel} />}
        <Facts vessel={vessel} />
      </Scroller>
    </section>
  );
}

/** What an operator needs in order to hail it, and to tell others what is coming. */
function Identity({ vessel }: { vessel: Vessel }) {
  const { call_sign, kind, status, hull } = vessel;
  const stated = size(vessel.length_m, vessel.beam_m);
  const judged = hull && size(hull.bow_m + hull.stern_m, hull.port_m + hull.starboard_m);
  return (
    <dl class="facts">
      {vessel.breakaway_from && (
        <Fact term="Breakaway">From {shortName(vessel.breakaway_from)}</Fact>
      )}
      {call_sign && <Fact term="Call sign">{call_sign}</Fact>}
      {(judged ?? stated) && (
        <Fact term="Size">
          {judged ?? stated}
          {hull?.assumed && <b>, assumed</b>}
          {hull?.assumed && stated && stated !== judged && `. Given as ${stated}`}
        </Fact>
      )}
      {vessel.air_draft_m != null && <Fact term="Air draft">{height(vessel.air_draft_m)}</Fact>}
      {kind && <Fact term="Kind">{sentenceCase(kind)}</Fact>}
      {status && <Fact term="Status">{sentenceCase(status)}</Fact>}
      {vessel.source && <Fact term="Sources">{sourcesOf(vessel)}</Fact>}
    </dl>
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
  const { reckoned, time, source, ellipse, link, place, turn_deg_min } = vessel;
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
        <Fact term="Fixed by">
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
      {turn_deg_min != null && Math.abs(turn_deg_min) >= STEADY_BELOW_DEG_PER_MIN && (
        <Fact term="Turning">
          {Math.round(Math.abs(turn_deg_min))}° a minute to{" "}
          {turn_deg_min > 0 ? "starboard" : "port"}
        </Fact>
      )}
      {vessel.exempt && <Fact term="Exempt">This site raises no alerts for its kind or size</Fact>}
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
