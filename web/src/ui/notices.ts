/** Brief messages: the result of the user's last action, or advice such as to reload. */

import { signal } from "@preact/signals";
import { reasonOf } from "../api/client";
import { path } from "../shell/router";

const MAX_NOTICES = 3;
const SHOWN_MS = 10_000;

export interface Notice {
  kind: "done" | "failed";
  text: string;
  link?: { href: string; text: string };
}

export const notices = signal<Notice[]>([]);

/** Shows a notice. One that tells of a failure stays until it is dismissed. */
export function notify(notice: Notice) {
  const others = notices.peek().filter(({ text }) => text !== notice.text);
  notices.value = [...others, notice].slice(-MAX_NOTICES);
  if (notice.kind === "done") setTimeout(() => dismiss(notice), SHOWN_MS);
}

export function dismiss(notice: Notice) {
  notices.value = notices.peek().filter((other) => other !== notice);
}

// Going to another page drops the notices of success. Failures stay until they are dismissed.
path.subscribe(() => {
  notices.value = notices.peek().filter(({ kind }) => kind === "failed");
});

/** Runs an action, and tells the user if it fails. */
export async function perform(action: () => Promise<unknown>) {
  try {
    await action();
  } catch (error) {
    notify({ kind: "failed", text: reasonOf(error) });
  }
}
