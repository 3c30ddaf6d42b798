import { selectedVesselId } from "../live/focus";
import { picture } from "../live/state";
import { AlertColumn } from "./AlertColumn";
import { LiveLog } from "./LiveLog";
import { LiveMap } from "./LiveMap";
import { RoadSignals } from "./RoadSignals";
import { VesselList } from "./VesselList";
import { VesselPanel } from "./VesselPanel";

export function WatchPage() {
  const current = picture.value;
  if (!current) return <main aria-busy="true" />;
  const selected = current.vessels.get(selectedVesselId.value ?? "");
  return (
    <main class="watch">
      <h1 class="unseen">Watch</h1>
      <AlertColumn picture={current} />
      <div class="centre">
        <LiveMap picture={current} />
        <RoadSignals picture={current} />
      </div>
      <div class={`side ${selected ? "with-vessel" : ""}`}>
        <VesselList vessels={current.vessels} />
        {selected && <VesselPanel key={selected.id} vessel={selected} />}
        <LiveLog log={current.log} />
      </div>
    </main>
  );
}
