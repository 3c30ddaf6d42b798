import { ArrowLeft, Printer } from "lucide-preact";
import { useCallback } from "preact/hooks";
import { request } from "../api/client";
import { Button } from "../ui/Button";
import { Link } from "../ui/Link";
import { Problem } from "../ui/Problem";
import { Scroller } from "../ui/Scroller";
import { useList } from "../ui/useList";
import { Playback } from "./Playback";
import { Report } from "./Report";

export function IncidentPage({ id }: { id: string }) {
  const { items, problem, reload } = useList(
    useCallback(async () => {
      const params = { path: { id } };
      return { items: [await request((api) => api.GET("/api/v1/incidents/{id}", { params }))] };
    }, [id]),
  );
  const incident = items?.[0];
  return (
    <main class="incident">
      <div class="incident-tools">
        <Link href="/history/incidents" class="button quiet">
          <ArrowLeft />
          Incidents
        </Link>
        {incident?.alert.state !== "cleared" && <Button onPress={reload}>Refresh</Button>}
        <Button look="primary" icon={Printer} disabled={!incident} onPress={() => print()}>
          Print report
        </Button>
      </div>
      <Scroller class="incident-report" label="Report">
        <Problem text={problem} />
        {incident && <Report incident={incident} />}
      </Scroller>
      {incident && <Playback incident={incident} />}
    </main>
  );
}
