import type { ComponentChildren } from "preact";
import { navigate, path } from "../shell/router";

interface LinkProps {
  href: string;
  class?: string;
  current?: boolean;
  children: ComponentChildren;
}

export function Link({ href, class: name, current, children }: LinkProps) {
  const follow = (event: MouseEvent) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    navigate(href);
  };
  return (
    <a href={href} class={name} aria-current={current ? "page" : undefined} onClick={follow}>
      {children}
    </a>
  );
}

/** A row of links, by their words. The one that best matches the path is marked. */
export function Tabs({ label, links }: { label: string; links: Record<string, string> }) {
  const current = Object.values(links).findLast((href) => path.value.startsWith(href));
  return (
    <nav class="tabs" aria-label={label}>
      {Object.entries(links).map(([words, href]) => (
        <Link key={href} href={href} current={href === current}>
          {words}
        </Link>
      ))}
    </nav>
  );
}
