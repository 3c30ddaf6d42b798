/** The level of the water, at a site whose openings have clearances. */

import { setWaterLevel } from "../api/commands";
import { may } from "../api/session";
import type { Status } from "../api/types";
import { hasClearances } from "../live/site";
import { count, HEIGHT_UNITS } from "../text/quantities";
import { Button } from "../ui/Button";
import { Choice, type Entries, Field, Form } from "../ui/Form";
import { Finding } from "../ui/Marks";
import { Time } from "../ui/Time";

const VALID_FOR = [
  ...[1, 3, 12].map((hours) => [hours * 3600, count(hours, "hour")] as const),
  ...[1, 7].map((days) => [days * 86_400, count(days, "day")] as const),
];

const submit = (entries: Entries) =>
  setWaterLevel(
    Number(entries.text("level")) * Number(entries.text("unit")),
    Number(entries.text("life")),
  );

export function WaterLevel({ status: { water_level: water, time } }: { status: Status }) {
  if (!hasClearances.value) return null;
  const isStale = water != null && Date.parse(water.stale_at) <= Date.parse(time);
  const finding = (
    <Finding level={water ? (isStale ? "bad" : "good") : "absent"}>
      <b>Water</b>{" "}
      {water ? (
        <>
          {water.level_m >= 0 && "+"}
          {water.level_m.toFixed(2)} m at <Time at={water.set.time} />
          {isStale && ", stale"}
        </>
      ) : (
        "not given, taken as 0"
      )}
    </Finding>
  );
  if (!may("operator")) return <li>{finding}</li>;
  return (
    <li>
      <details class="water-level">
        <summary>{finding}</summary>
        <Form label="Water level" class="one-line" onSubmit={submit}>
          <Field label="Level" name="level" type="number" step="any" required />
          <Choice label="In" name="unit" options={HEIGHT_UNITS} initial={1} />
          <Choice label="Good for" name="life" options={VALID_FOR} initial={3 * 3600} />
          <Button type="submit">Set</Button>
        </Form>
      </details>
    </li>
  );
}
