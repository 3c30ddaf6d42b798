import { Tabs } from "../ui/Link";
import { IncidentList } from "./IncidentList";
import { IncidentPage } from "./IncidentPage";
import { LogSearch } from "./LogSearch";

export function HistoryPage({ tab, incident }: { tab?: string; incident?: string }) {
  if (incident) return <IncidentPage key={incident} id={incident} />;
  return (
    <main class="page">
      <div class="page-head">
        <h1>History</h1>
        <Tabs label="History" links={{ Log: "/history", Incidents: "/history/incidents" }} />
      </div>
      {tab === "incidents" ? <IncidentList /> : <LogSearch />}
    </main>
  );
}
