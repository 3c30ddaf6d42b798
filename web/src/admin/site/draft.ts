/**
 * The draft of the site. It lives outside the components, so that it is not lost when the admin
 * goes to another page to answer an alarm.
 */

import { batch, computed, effect, signal } from "@preact/signals";
import { reasonOf, session } from "../../api/client";
import type { DrawnKind } from "./edits";
import { type CheckedSite, checkSite } from "./requests";
import { type SiteFile, textOf } from "./siteFile";

const MAX_UNDO_STEPS = 100;
const CHECK_AFTER_MS = 250;

/** The undo history, oldest first. The last is the current draft. */
const versions = signal<readonly SiteFile[]>([]);

export const draft = computed(() => versions.value.at(-1) ?? null);

export const canUndoEdit = computed(() => versions.value.length > 1);

export type EditorStep = "draw" | "learn" | "confirm";

export const step = signal<EditorStep>("draw");

/** The index of the selected shape in the draft's shapes. */
export const selection = signal<number | null>(null);

export const selectedShape = computed(() => draft.value?.shapes[selection.value ?? -1]);

/**
 * What the pointer does on the map. It draws a new shape of some kind, drags the selected shape's
 * `points` one at a time, or drags the `whole` of that shape.
 */
export type Tool = DrawnKind | "points" | "whole";

export const tool = signal<Tool>("points");

/** What the station last said of a draft. */
export const check = signal<{ of: SiteFile; site?: CheckedSite; problem?: string } | null>(null);

/** The draft as the station reads it, if it is usable as it now stands. */
export const checkedSite = computed(() =>
  check.value?.of === draft.value ? check.value?.site : undefined,
);

export function openDraft(file: SiteFile | null, at: EditorStep = "draw") {
  batch(() => {
    versions.value = file ? [file] : [];
    check.value = null;
    goTo(at);
  });
}

export function goTo(next: EditorStep) {
  batch(() => {
    step.value = next;
    select(null);
  });
}

export function select(index: number | null) {
  batch(() => {
    selection.value = index;
    tool.value = "points";
  });
}

export function edit(change: (file: SiteFile) => SiteFile) {
  const before = draft.peek();
  const after = before && change(before);
  if (after && after !== before)
    versions.value = [...versions.peek().slice(-MAX_UNDO_STEPS), after];
}

export function undoEdit() {
  batch(() => {
    if (canUndoEdit.peek()) versions.value = versions.peek().slice(0, -1);
    select(null);
  });
}

export async function checkDraft(of: SiteFile) {
  const verdict = await checkSite(textOf(of)).then(
    (site) => ({ site }),
    (error) => ({ problem: reasonOf(error) }),
  );
  if (draft.peek() === of) check.value = { of, ...verdict };
}

/** Has the station check each draft, until the function that this returns is called. */
export function keepChecked() {
  return effect(() => {
    const file = draft.value;
    if (!file?.shapes.length || !session.value) return;
    const timer = setTimeout(() => checkDraft(file), CHECK_AFTER_MS);
    return () => clearTimeout(timer);
  });
}
