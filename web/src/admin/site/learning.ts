/** Adopts a site that the station has learned, by making it the draft. */

import { batch, computed, effect, signal } from "@preact/signals";
import type { SiteJob } from "../../api/types";
import { perform } from "../../ui/notices";
import { draft, edit, goTo, openDraft, select } from "./draft";
import { draftJob, job } from "./jobs";
import { fetchLearnedText } from "./requests";
import { parseFile, type SiteFile } from "./siteFile";

/** The last learned site that was adopted, and the job that made it. */
export const adopted = signal<{ file: SiteFile; job: SiteJob } | null>(null);

/**
 * A finished job whose learned site has not been adopted. It stays so if the page was reloaded, or
 * the draft was edited, while the job ran. The admin is then offered it.
 */
export const unadoptedJob = computed(() =>
  job.value?.learned && job.value.id !== adopted.value?.job.id ? job.value : null,
);

export async function adoptLearned(done: SiteJob) {
  const file = parseFile(await fetchLearnedText());
  batch(() => {
    adopted.value = { file, job: done };
    // Replacing the draft counts as an edit, so that it can be undone.
    if (draft.peek()) edit(() => file);
    else {
      openDraft(file);
      goTo("learn");
    }
    select(null);
  });
}

/**
 * Adopts each learned site without asking, provided that the draft has not changed since its job
 * began. Returns the function that stops this.
 */
export function adoptWhenLearned() {
  return effect(() => {
    const done = unadoptedJob.value;
    if (done && done === draftJob.value) void perform(() => adoptLearned(done));
  });
}
