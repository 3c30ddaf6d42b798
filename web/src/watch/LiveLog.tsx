import { addNote, MAX_TEXT_CHARS } from "../api/commands";
import { may } from "../api/session";
import type { LogEvent } from "../api/types";
import { isThreat } from "../live/alertFacts";
import { focusedAlert } from "../live/focus";
import { Button } from "../ui/Button";
import { EventText } from "../ui/EventText";
import { type Entries, Field, Form } from "../ui/Form";
import { Scroller } from "../ui/Scroller";
import { Time } from "../ui/Time";

export function LiveLog({ log }: { log: LogEvent[] }) {
  return (
    <section class="panel log" aria-label="Live log">
      <div class="panel-head">
        <h2>Log</h2>
        {may("operator") && <NoteForm />}
      </div>
      <Scroller class="panel-body" label="Latest events">
        <ol>
          {log.map((event) => (
            <li key={event.id}>
              <Time at={event.time} />
              <EventText event={event} />
            </li>
          ))}
        </ol>
        {log.length === 0 && <p class="empty">Nothing has happened yet.</p>}
      </Scroller>
    </section>
  );
}

/** A note made during an emergency belongs in that emergency's report. */
function NoteForm() {
  const alert = focusedAlert.value;
  const about = alert?.vessel && isThreat(alert) ? { alert: alert.id, vessel: alert.vessel } : null;
  const submit = (entries: Entries) => addNote({ text: entries.text("text"), ...about });
  return (
    <Form label="Note for the log" class="one-line" onSubmit={submit}>
      <Field
        label="Note"
        name="text"
        placeholder={about ? `Note on this ${alert?.priority}` : "Note for the log"}
        maxLength={MAX_TEXT_CHARS}
        bare
        required
      />
      <Button type="submit">Add</Button>
    </Form>
  );
}
