/** What an operator should know of a vessel beyond its figures. */

import type { Vessel } from "../api/types";
import { percent } from "../text/quantities";
import type { Level } from "../ui/Marks";

/** Below this share of polls answered, a klaxon order may take several tries. */
const MIN_GOOD_LINK_QUALITY = 0.5;

export function remarksOn(vessel: Vessel): string[] {
  return [
    vessel.reckoned && "reckoned",
    vessel.quality === "doubtful" && "doubtful",
    vessel.link?.receiver === "dead" && "receiver dead",
    vessel.status === "not_under_command" && "not under command",
    vessel.status === "aground" && "aground",
    vessel.place === "outside" && "outside the area",
    vessel.permit && "permit",
    vessel.exempt && "exempt",
  ].filter((remark) => typeof remark === "string");
}

export interface Check {
  name: string;
  level: Level;
  words: string;
}

type RadioLink = NonNullable<Vessel["link"]>;

const RECEIVER: Record<RadioLink["receiver"], Omit<Check, "name">> = {
  ok: { level: "good", words: "working" },
  degraded: { level: "bad", words: "degraded" },
  dead: { level: "bad", words: "dead" },
};

/** Whether a tug's link, receiver and fix are in order, for when its captain calls. */
export function checksOn(vessel: Vessel, link: RadioLink): Check[] {
  const lost = Boolean(vessel.reckoned);
  const words = lost ? "contact lost" : `${percent(link.quality)} of polls answered`;
  return [
    { name: "Link", level: lost || link.quality < MIN_GOOD_LINK_QUALITY ? "bad" : "good", words },
    // A silent tug's receiver may have failed since its last report, so its state is unknown.
    {
      name: "Receiver",
      ...(lost ? { level: "absent", words: "unknown" } : RECEIVER[link.receiver]),
    },
    { name: "Fix", ...fixCheck(vessel, link) },
  ];
}

function fixCheck({ time, quality, reckoned }: Vessel, link: RadioLink): Omit<Check, "name"> {
  if (!time) return { level: "bad", words: "none yet" };
  if (reckoned) return { level: "bad", words: "reckoned from the last" };
  if (link.receiver === "dead") return { level: "bad", words: "not being renewed" };
  if (quality === "doubtful") return { level: "bad", words: "doubtful" };
  return { level: "good", words: quality === "repaired" ? "good, after a repair" : "good" };
}
