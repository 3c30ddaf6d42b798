/** What an operator does to a vessel outside an emergency. */

import { addNote, giveAirDraft, identify, MAX_TEXT_CHARS, permit, withdraw } from "../api/commands";
import { may } from "../api/session";
import type { Vessel } from "../api/types";
import { count, HEIGHT_UNITS } from "../text/quantities";
import { shortName } from "../text/words";
import { Button } from "../ui/Button";
import { Choice, type Entries, Field, Form } from "../ui/Form";
import { Finding } from "../ui/Marks";
import { notify } from "../ui/notices";
import { Time } from "../ui/Time";

const PERMITS = [
  ...[15, 30].map((minutes) => [minutes * 60, count(minutes, "minute")] as const),
  ...[1, 2, 4, 8, 12].map((hours) => [hours * 3600, count(hours, "hour")] as const),
  ...[1, 3, 7].map((days) => [days * 86_400, count(days, "day")] as const),
];

export function VesselActions({ vessel }: { vessel: Vessel }) {
  const { id } = vessel;
  const name = shortName(id, vessel.name);
  const note = async (entries: Entries) => {
    await addNote({ text: entries.text("text"), vessel: id });
    notify({ kind: "done", text: `The note on ${name} is in the log.` });
  };
  const grant = (entries: Entries) =>
    permit(id, Number(entries.text("duration")), entries.optional("reason"));
  const giveHeight = (entries: Entries) =>
    giveAirDraft(id, Number(entries.text("height")) * Number(entries.text("unit")));
  const withdrawVessel = async (entries: Entries) => {
    await withdraw(id, entries.optional("reason"));
    notify({ kind: "done", text: `${name} is withdrawn from the watch.` });
  };
  return (
    <div class="actions">
      {vessel.radar_only && <Identify key={id} vessel={vessel} />}
      <details name="action">
        <summary>Add a note</summary>
        <Form label="Note on this vessel" class="one-line" onSubmit={note}>
          <Field label="Note" name="text" maxLength={MAX_TEXT_CHARS} required />
          <Button type="submit">Add</Button>
        </Form>
      </details>
      <details name="action">
        <summary>Give its air draft</summary>
        <Form label="Air draft" class="one-line" onSubmit={giveHeight}>
          <Field label="Height" name="height" type="number" min={0.1} step="any" required />
          <Choice label="In" name="unit" options={HEIGHT_UNITS} initial={1} />
          <Button type="submit">Set</Button>
        </Form>
      </details>
      <details name="action">
        <summary>Permit work in the zone</summary>
        <Form label="Permit" class="one-line" onSubmit={grant}>
          <Choice label="For" name="duration" options={PERMITS} initial={3600} />
          <Field label="Work" name="reason" maxLength={MAX_TEXT_CHARS} />
          <Button type="submit">Permit</Button>
        </Form>
      </details>
      <details name="action">
        <summary>Withdraw from the watch</summary>
        <p class="hint">Its silence will raise no alert. It comes back if it is heard again.</p>
        <Form label="Withdraw" class="one-line" onSubmit={withdrawVessel}>
          <Field label="Why" name="reason" maxLength={MAX_TEXT_CHARS} />
          <Button type="submit">Withdraw</Button>
        </Form>
      </details>
    </div>
  );
}

function Identify({ vessel: { id, name, length_m, beam_m } }: { vessel: Vessel }) {
  const save = (entries: Entries) =>
    identify(id, {
      name: entries.optional("name"),
      length_m: entries.number("length_m"),
      beam_m: entries.number("beam_m"),
    });
  const metres = { type: "number", min: 1, step: "any" } as const;
  return (
    <details name="action">
      <summary>Name it, and give its size</summary>
      <Form label="Name and size" class="stacked" keep onSubmit={save}>
        <Field label="Name" name="name" maxLength={60} defaultValue={name ?? ""} />
        <div class="row">
          <Field
            label="Length (m)"
            name="length_m"
            {...metres}
            defaultValue={`${length_m ?? ""}`}
          />
          <Field label="Beam (m)" name="beam_m" {...metres} defaultValue={`${beam_m ?? ""}`} />
        </div>
        <Button type="submit">Save</Button>
      </Form>
    </details>
  );
}

export function PermitNotice({ vessel }: { vessel: Vessel }) {
  if (!vessel.permit) return null;
  const { until, reason } = vessel.permit;
  return (
    <div class="row spread">
      <Finding level="waiting">
        <b>Permit</b> until <Time at={until} />
        {reason && `: ${reason}`}
      </Finding>
      {may("operator") && (
        <Button aria-label="End permit" onPress={() => permit(vessel.id, 0)}>
          End
        </Button>
      )}
    </div>
  );
}
