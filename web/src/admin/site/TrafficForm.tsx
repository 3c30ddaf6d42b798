/** Chooses past traffic, starts a job on it, and shows how the job is going. */

import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { SiteJob } from "../../api/types";
import { count, percent } from "../../text/quantities";
import { sentenceCase } from "../../text/words";
import { Button } from "../../ui/Button";
import { Choice, type Entries, Field, Form } from "../../ui/Form";
import { Problem } from "../../ui/Problem";
import { checkedSite } from "./draft";
import { draftJob, isBusy, job, jobPollProblem, recording, traffic, uploadShare } from "./jobs";
import { stopJob, type TrafficQuery } from "./requests";

const SOURCES = [
  ["stored", "This station's stored positions"],
  ["recording", "A recording"],
] as const;
const DATE_ORDERS = [
  ["", "As the file shows"],
  ["dmy", "Day first"],
  ["mdy", "Month first"],
] as const;

interface Props {
  kind: SiteJob["kind"];
  onStart: (entries: Entries) => Promise<unknown>;
  /** More fields. */
  children?: ComponentChildren;
}

function choose(change: TrafficQuery) {
  traffic.value = { ...traffic.value, ...change };
}

export function TrafficForm({ kind, onStart, children }: Props) {
  const { source, days } = traffic.value;
  const ended = draftJob.value?.kind === kind ? draftJob.value : null;
  return (
    <Form label={sentenceCase(kind)} class="stacked" keep onSubmit={onStart}>
      <div class="row traffic">
        <Choice
          label="Past traffic"
          name="source"
          options={[...SOURCES]}
          initial={source}
          onChoose={(value) => choose({ source: value as typeof source })}
        />
        {source === "stored" && (
          <Field
            label="Days"
            name="days"
            type="number"
            min={1}
            max={366}
            required
            defaultValue={String(days)}
            onChange={({ currentTarget }) => choose({ days: currentTarget.valueAsNumber || days })}
          />
        )}
      </div>
      {source === "recording" && <RecordingFields />}
      {children}
      {isBusy.value ? (
        <JobProgress />
      ) : (
        <Button type="submit" look="primary" disabled={!checkedSite.value}>
          {sentenceCase(kind)}
        </Button>
      )}
      {ended?.state === "stopped" && <p class="hint">It was stopped.</p>}
      <Problem text={ended?.problem && `It failed: ${ended.problem}`} />
    </Form>
  );
}

function RecordingFields() {
  const { utc_offset, date_order } = traffic.value;
  return (
    <>
      <Field
        label="Recording"
        name="recording"
        type="file"
        onChange={({ currentTarget }) => {
          recording.value = currentTarget.files?.[0] ?? null;
        }}
      />
      <p class="hint">
        {recording.value && <b>Using {recording.value.name}. </b>}A track table or an NMEA log,
        gzipped or not, of up to 1 GiB and 20 million reports.
      </p>
      <details>
        <summary>If its times are local, or its dates ambiguous</summary>
        <div class="row">
          <Field
            label="Offset from UTC"
            name="utc_offset"
            placeholder="-06:00"
            defaultValue={utc_offset ?? ""}
            onChange={({ currentTarget }) => choose({ utc_offset: currentTarget.value.trim() })}
          />
          <Choice
            label="Dates"
            name="date_order"
            options={[...DATE_ORDERS]}
            initial={date_order ?? ""}
            onChoose={(value) => choose({ date_order: value })}
          />
        </div>
      </details>
    </>
  );
}

function JobProgress() {
  const sent = uploadShare.value;
  const { kind, progress } = job.value ?? {};
  const work = kind === "preview" ? "Playing" : "Learning from";
  const reports = count(progress?.reports ?? 0, "report");
  const words =
    sent !== null ? "Uploading" : progress?.read ? `${work} ${reports}` : `Reading: ${reports}`;
  const share = sent ?? progress?.share ?? 0;
  return (
    <div class="job">
      <p>
        {words}, {percent(share)}
      </p>
      <progress aria-label="Progress" value={share} />
      {sent === null && <Button onPress={stopJob}>Stop</Button>}
      <Problem text={jobPollProblem.value} />
    </div>
  );
}

/** It comes into view by itself, since on a small screen it starts below the form. */
export function JobResult({ notes, children }: { notes: string[]; children: ComponentChildren }) {
  const result = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    result.current?.scrollIntoView({ block: "nearest" });
  }, []);
  return (
    <section ref={result} class="job-result" aria-label="Result">
      {children}
      {notes.map((note) => (
        <p key={note} class="hint">
          {note}
        </p>
      ))}
    </section>
  );
}
