import { useSignal } from "@preact/signals";
import { Grid3x3 } from "lucide-preact";
import { request } from "../api/client";
import { isActiveThreat, isThreat, targetIdOf } from "../live/alertFacts";
import { focusedAlert, selectedVesselId } from "../live/focus";
import type { Picture } from "../live/picture";
import { trails } from "../live/trails";
import { severityOf } from "../live/urgency";
import { Legend } from "../map/Legend";
import { MapView } from "../map/MapView";
import { type Frame, frameThreat, type Lattice } from "../map/scene";
import { Button } from "../ui/Button";

export function LiveMap({ picture }: { picture: Picture }) {
  const lattice = useSignal<Lattice | null>(null);
  const switchLattice = async () => {
    lattice.value = lattice.value ? null : await fetchLattice();
  };
  const scene = {
    targets: picture.vessels,
    trails,
    threats: picture.alerts.filter(isActiveThreat),
    selected: selectedVesselId.value,
    lattice: lattice.value,
  };
  return (
    <MapView scene={scene} frame={frameOf(picture)} onPick={select}>
      <div class="map-control map-options">
        <Button icon={Grid3x3} aria-pressed={lattice.value !== null} onPress={switchLattice}>
          Loran lattice
        </Button>
        <Legend />
      </div>
    </MapView>
  );
}

function select(vessel: string | null) {
  selectedVesselId.value = vessel;
}

/** A vessel under a warning or an alarm is framed, and again if its severity changes. */
function frameOf({ vessels }: Picture): Frame | null {
  const alert = focusedAlert.value;
  if (!alert?.vessel || !isThreat(alert)) return null;
  return frameThreat(`${alert.id} ${severityOf(alert)}`, vessels.get(targetIdOf(alert)), alert);
}

async function fetchLattice(): Promise<Lattice> {
  const lattice = (await request((api) => api.GET("/api/v1/lattice"))) as unknown as Lattice;
  if (lattice.features.length === 0) throw new Error("No Loran chain covers this site.");
  return lattice;
}
