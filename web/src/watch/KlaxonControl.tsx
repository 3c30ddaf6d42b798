import { orderKlaxon } from "../api/commands";
import { may } from "../api/session";
import type { KlaxonState, Vessel } from "../api/types";
import { Button } from "../ui/Button";
import { Finding, type Level } from "../ui/Marks";

const STATES: Record<KlaxonState, [Level, string]> = {
  off: ["absent", "off"],
  ordered: ["waiting", "ordered, not yet confirmed"],
  confirmed: ["good", "confirmed by the tug"],
  unanswered: ["bad", "unanswered, still ordering"],
  stopping: ["waiting", "ordered off"],
};

/** What is known of a tug's klaxon, and its switch. Nothing, for a vessel that has none. */
export function KlaxonControl({ vessel }: { vessel: Vessel }) {
  if (!vessel.klaxon) return null;
  const { state } = vessel.klaxon;
  const [level, words] = STATES[state];
  const isOff = state === "off" || state === "stopping";
  return (
    <div class="row spread">
      <span role="status">
        <Finding level={level}>
          <b>Klaxon</b> {words}
        </Finding>
      </span>
      {may("operator") && (
        <Button
          aria-label={`${isOff ? "Sound" : "Stop"} klaxon`}
          onPress={() => orderKlaxon(vessel.id, isOff)}
        >
          {isOff ? "Sound" : "Stop"}
        </Button>
      )}
    </div>
  );
}
