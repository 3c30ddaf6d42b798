import { request } from "../api/client";
import type { Alert } from "../api/types";
import { hasStruck, needsCancelling, targetIdOf } from "../live/alertFacts";
import { hasSeveralBridges } from "../live/site";
import { mile } from "../text/quantities";
import { CAUSES, fullName, sentenceCase, stateWords } from "../text/words";
import { Link } from "../ui/Link";
import { PriorityBadge } from "../ui/Marks";
import { ListTable } from "../ui/Table";
import { Time } from "../ui/Time";
import { useList } from "../ui/useList";

const fetchIncidents = (after?: string) =>
  request((api) => api.GET("/api/v1/incidents", { params: { query: { after } } }));

export function IncidentList() {
  return (
    <ListTable
      label="Incidents, newest first"
      columns={["Raised", "Vessel", "Priority", "Last cause", "Mile", "Outcome"]}
      list={useList(fetchIncidents)}
      empty="No warning or alarm has been raised for a vessel."
      row={(alert) => <IncidentRow key={alert.id} alert={alert} />}
    />
  );
}

function IncidentRow({ alert }: { alert: Alert }) {
  return (
    <tr>
      <td>
        <Time at={alert.raised_at} dated />
      </td>
      <th scope="row">
        <Link href={`/history/incidents/${alert.id}`}>
          {fullName(targetIdOf(alert), alert.vessel_name)}
        </Link>
      </th>
      <td>
        <PriorityBadge priority={needsCancelling(alert) ? "alarm" : alert.priority} />
      </td>
      <td>{sentenceCase(CAUSES[alert.cause])}</td>
      <td>
        {mile(alert.impact_mile)}
        {hasSeveralBridges.value && <small>{alert.bridge}</small>}
      </td>
      <td>
        {hasStruck(alert) && <b class="event alarm">May have struck. </b>}
        {stateWords(alert)}
        {alert.reason && `: ${alert.reason}`}
      </td>
    </tr>
  );
}
