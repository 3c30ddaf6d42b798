/** Says when the page is out of date. It never reloads itself: that would block its sound. */

import { computed } from "@preact/signals";
import { picture } from "../live/state";
import { notify } from "../ui/notices";

export function adviseReloads() {
  const given = new Set<string>();
  const advise = (why: string) => {
    if (given.has(why)) return;
    given.add(why);
    notify({ kind: "failed", text: `${why} Reload this page when no alert is open.` });
  };

  let firstVersion: string | undefined;
  computed(() => picture.value?.status.version).subscribe((version) => {
    firstVersion ??= version;
    if (version && version !== firstVersion) advise("The station has been upgraded.");
  });

  // The page's content security policy allows only the tile server and the peers that the station
  // had when the page was loaded. A violation means that they have changed since.
  document.addEventListener("securitypolicyviolation", ({ effectiveDirective }) => {
    if (effectiveDirective === "img-src") advise("The site has new map tiles.");
    if (effectiveDirective === "connect-src") advise("This page cannot reach the new standby.");
  });
}
