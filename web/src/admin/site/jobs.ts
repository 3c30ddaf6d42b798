/** The station's work on the draft, and the past traffic that it works from. */

import { computed, signal } from "@preact/signals";
import { reasonOf } from "../../api/client";
import type { SiteJob } from "../../api/types";
import { draft } from "./draft";
import { fetchJob, removeRecording, type TrafficQuery, uploadRecording } from "./requests";
import { type SiteFile, textOf } from "./siteFile";

const POLL_MS = 500;

export const traffic = signal<TrafficQuery>({ source: "stored", days: 7 });

export const recording = signal<File | null>(null);

/** The file that was last uploaded in full, so that a second job need not send it again. */
let uploaded: File | null = null;

/** The share of the recording that has been uploaded, or null when no upload is running. */
export const uploadShare = signal<number | null>(null);

/** The station's latest job, whoever started it. */
export const job = signal<SiteJob | null>(null);

/** Why the job's progress is not known just now. */
export const jobPollProblem = signal<string | null>(null);

/** The job that this page started, and the draft that it was given. */
const started = signal<{ id: string; of: SiteFile } | null>(null);

/** The latest job, if it is about the draft as that now stands. */
export const draftJob = computed(() =>
  started.value?.id === job.value?.id && started.value?.of === draft.value ? job.value : null,
);

export const isBusy = computed(() => uploadShare.value !== null || job.value?.state === "running");

export async function startJob(start: (text: string, query: TrafficQuery) => Promise<SiteJob>) {
  const of = draft.peek();
  if (!of) return;
  const query = traffic.peek();
  if (query.source === "recording") await sendRecording();
  const begun = await start(textOf(of), query).catch((error) => {
    // A station that has restarted, or taken over, has no recording.
    uploaded = null;
    throw error;
  });
  started.value = { id: begun.id, of };
  job.value = begun;
}

async function sendRecording() {
  const file = recording.peek();
  if (!file) throw new Error("Choose a recording first.");
  if (file === uploaded) return;
  uploaded = null;
  try {
    await uploadRecording(file, (share) => {
      uploadShare.value = share;
    });
    uploaded = file;
  } finally {
    uploadShare.value = null;
  }
}

/** Forgets the chosen recording, and deletes the station's copy to free its disk. */
export function forgetRecording() {
  if (uploaded) removeRecording().catch(() => null);
  uploaded = recording.value = null;
}

/** Fetches the job, and polls it whenever it is running. Returns the function that stops this. */
export function followJob() {
  let asking = false;
  const ask = async () => {
    const before = job.peek();
    asking = true;
    try {
      const latest = await fetchJob();
      // An answer must not replace a job that was started while it was on its way.
      if (job.peek() === before) job.value = latest;
      jobPollProblem.value = null;
    } catch (error) {
      jobPollProblem.value = reasonOf(error);
    }
    asking = false;
  };
  void ask();
  const timer = setInterval(() => job.peek()?.state === "running" && !asking && ask(), POLL_MS);
  return () => clearInterval(timer);
}
