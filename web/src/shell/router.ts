/** Moves between pages without a reload, which would drop the link and block the sound. */

import { computed, signal } from "@preact/signals";

const currentPath = () => location.pathname.replace(/(.)\/$/, "$1");

export const path = signal(currentPath());

export const isPatrolPage = computed(() => path.value === "/patrol");

/** The alert's id on `/alert/ID`, which is where the link in a pager message leads. */
export const pagedAlertId = computed(() => /^\/alert\/([^/]+)$/.exec(path.value)?.[1]);

export function navigate(to: string) {
  if (to !== path.peek()) history.pushState(null, "", to);
  path.value = to;
}

addEventListener("popstate", () => {
  path.value = currentPath();
});
