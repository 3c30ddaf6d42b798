import { request } from "../api/client";
import type { Alert } from "../api/types";
import { hasSeveralBridges } from "../live/site";
import { mile } from "../text/quantities";
import { CAUSES, fullName, plain, STATES } from "../text/words";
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
      columns={["Raised", "Vessel", "Priority", "Cause", "Mile", "Outcome"]}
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
          {fullName(alert.vessel ?? "", alert.vessel_name)}
        </Link>
      </th>
      <td>
        <PriorityBadge priority={alert.priority} />
      </td>
      <td>{plain(CAUSES[alert.cause])}</td>
      <td>
        {mile(alert.impact_mile)}
        {hasSeveralBridges.value && <small>{alert.bridge}</small>}
      </td>
      <td>
        {STATES[alert.state]}
        {alert.reason && `: ${alert.reason}`}
      </td>
    </tr>
  );
}
