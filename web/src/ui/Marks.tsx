/** Small marks of state. Each has a shape or a word as well as a colour. */

import {
  Check,
  CircleAlert,
  Hand,
  Hourglass,
  type LucideIcon,
  Minus,
  SquareExclamationPoint,
  TriangleAlert,
} from "lucide-preact";
import type { ComponentChildren } from "preact";
import type { Priority } from "../api/types";

/** A triangle, a circle and a square, to be told apart without their colours. */
export const PRIORITY_ICONS: Record<Priority, LucideIcon> = {
  alarm: TriangleAlert,
  warning: CircleAlert,
  caution: SquareExclamationPoint,
};

export function PriorityBadge({ priority }: { priority: Priority }) {
  const Icon = PRIORITY_ICONS[priority];
  return (
    <span class={`badge ${priority}`}>
      <Icon />
      {priority}
    </span>
  );
}

/**
 * `held` is for a signal that is stopping traffic as ordered. It is not `good`, since a green tick
 * would suggest that the bridge is safe. `absent` is for what is off, not fitted or not known.
 */
export type Level = "good" | "held" | "bad" | "waiting" | "absent";

const LEVEL_ICONS: Record<Level, LucideIcon> = {
  good: Check,
  held: Hand,
  bad: CircleAlert,
  waiting: Hourglass,
  absent: Minus,
};

export function Finding({ level, children }: { level: Level; children: ComponentChildren }) {
  const Icon = LEVEL_ICONS[level];
  return (
    <span class={`finding ${level}`}>
      <Icon />
      <span>{children}</span>
    </span>
  );
}

/** A bar beside a figure that says the same. */
export function Meter({ share }: { share: number }) {
  return (
    <span class="meter" aria-hidden="true">
      <span style={{ width: `${share * 100}%` }} />
    </span>
  );
}

/** One term of a `<dl>`. */
export function Fact({ term, children }: { term: string; children: ComponentChildren }) {
  return (
    <div>
      <dt>{term}</dt>
      <dd>{children}</dd>
    </div>
  );
}
