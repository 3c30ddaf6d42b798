import type { SitePreview } from "../../api/types";
import { isActiveThreat } from "../../live/alertFacts";
import { featuresOf, type Site, site } from "../../live/site";
import { alerts } from "../../live/state";
import { ringsOf } from "../../map/geometry";
import { count, distance } from "../../text/quantities";
import { ConfirmButton } from "../../ui/Button";
import { Finding } from "../../ui/Marks";
import { notify } from "../../ui/notices";
import { Table } from "../../ui/Table";
import { Time } from "../../ui/Time";
import { checkedSite, openDraft } from "./draft";
import { draftJob, forgetRecording, startJob } from "./jobs";
import { distanceToLineM } from "./plane";
import { loadSite, startPreview } from "./requests";
import { type SiteFile, textOf } from "./siteFile";
import { JobResult, TrafficForm } from "./TrafficForm";

/** A bridge counts as still watched if all its points are this near a bridge of the new site. */
const SAME_BRIDGE_M = 200;
const LISTED_PLACES = 5;

export function ConfirmStep() {
  const [present, next, done] = [site.value, checkedSite.value?.map, draftJob.value];
  return (
    <>
      {present &&
        next &&
        consequences(present, next).map((words) => (
          <Finding key={words} level="bad">
            {words}
          </Finding>
        ))}
      <p class="hint">
        See what this site would have raised on past traffic, beside the one under watch. Traffic
        that it learned from will flatter it.
      </p>
      <TrafficForm kind="preview" onStart={() => startJob(startPreview)} />
      {done?.preview && (
        <JobResult notes={done.notes}>
          <Comparison preview={done.preview} />
        </JobResult>
      )}
    </>
  );
}

export function PutUnderWatch({ file }: { file: SiteFile }) {
  const next = checkedSite.value?.map;
  if (!next) return null;
  const confirm = async () => {
    await loadSite(textOf(file));
    notify({ kind: "done", text: `${next.name} is now the site under watch.` });
    forgetRecording();
    openDraft(null);
  };
  return (
    <ConfirmButton consequence={`It replaces ${site.value?.name} at once.`} onConfirm={confirm}>
      Put under watch
    </ConfirmButton>
  );
}

/** Warnings to show before confirming: bridges that would go unwatched, and alerts still open. */
function consequences(present: Site, next: Site): string[] {
  const decks = featuresOf(next, "bridge").flatMap(({ geometry }) => ringsOf(geometry));
  const dropped = featuresOf(present, "bridge").flatMap(({ geometry, properties }) => {
    const offM = ringsOf(geometry)
      .flat()
      .map((point) => Math.min(...decks.map((deck) => distanceToLineM(point, deck))));
    const [least, most] = [Math.min(...offM), Math.max(...offM)];
    const name = properties.name ?? "A bridge";
    if (most <= SAME_BRIDGE_M) return [];
    if (least <= SAME_BRIDGE_M) return [`Part of ${name} will no longer be watched.`];
    return [
      `${name} will no longer be watched. The nearest new bridge is ${distance(least)} from it.`,
    ];
  });
  const open = alerts.value.filter(isActiveThreat).length;
  return open > 0
    ? [...dropped, `${count(open, "alert")} open now. A new site ends no alarm.`]
    : dropped;
}

function Comparison({ preview: { from, to, present, new: next } }: { preview: SitePreview }) {
  const rows = {
    Alarms: "alarms",
    Warnings: "warnings",
    "May have struck": "possible_strikes",
    Crossings: "crossings",
    "Reports in the area": "reports",
  } as const;
  return (
    <>
      <Table
        label="What each site would have raised"
        class="figures"
        columns={["Would have had", "Under watch", "This site"]}
      >
        {Object.entries(rows).map(([words, key]) => (
          <tr key={key}>
            <th scope="row">{words}</th>
            <td>{present[key].toLocaleString("en-US")}</td>
            <td>{next[key].toLocaleString("en-US")}</td>
          </tr>
        ))}
      </Table>
      <p class="hint">
        From <Time at={from} dated /> to <Time at={to} dated />.
      </p>
      {next.reports === 0 && (
        <Finding level="bad">None of this traffic is in this site's area.</Finding>
      )}
      {next.places.length > 0 && (
        <Table
          label="Where this site's alerts sounded"
          class="figures"
          columns={["Its busiest places", "Alerts"]}
        >
          {next.places.slice(0, LISTED_PLACES).map(({ name, lat, lon, cause, sounded }) => (
            <tr key={`${lat} ${lon}`}>
              <td>
                {name} <small>Mostly {cause}</small>
              </td>
              <td>{sounded.toLocaleString("en-US")}</td>
            </tr>
          ))}
        </Table>
      )}
    </>
  );
}
