import type { ComponentChildren } from "preact";

interface Props {
  label: string;
  class: string;
  children: ComponentChildren;
}

/** A part of the page that scrolls, and may hold nothing else for the keyboard to reach. */
export function Scroller({ label, class: name, children }: Props) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: arrow keys scroll only what has the focus
    <section class={name} aria-label={label} tabIndex={0}>
      {children}
    </section>
  );
}
