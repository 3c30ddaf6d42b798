import type { ComponentChildren } from "preact";

const DART = "M24 8 10 3v10z";

export function Legend() {
  return (
    <details class="legend">
      <summary class="button">Key</summary>
      <ul>
        <Entry words="Vessel, and its next 6 minutes">
          <path d="M16 8 4 3v10zM16 8h16" class="solid" />
        </Entry>
        <Entry words="Hull to scale, and the water it will sweep">
          <path d="M2 4h28v8H2z" class="tint swept" />
          <path d="M2 4h13v8H2z" class="tint" />
        </Entry>
        <Entry words="Hull of an assumed size">
          <path d="M6 4h20v8H6z" class="tint assumed" />
        </Entry>
        <Entry words="Reckoned or doubtful position">
          <path d={DART} />
        </Entry>
        <Entry words="Error of the fix, 95%">
          <ellipse cx="16" cy="8" rx="13" ry="6" class="tint" />
        </Entry>
        <Entry words="Point of impact, and its range">
          <path d="M2 8h28" class="impact range" />
          <path d="m11 3 10 10m0-10L11 13" class="impact" />
        </Entry>
        <Entry words="Warning zone">
          <rect x="2" y="2" width="28" height="12" class="tint zone" />
        </Entry>
        <Entry words="Lane, and its passage">
          <rect x="2" y="2" width="28" height="12" class="tint lane" />
          <circle cx="16" cy="8" r="3" class="lane" />
        </Entry>
        <Entry words="Bridge, with statute miles">
          <path d="M2 8h28" />
          <circle cx="16" cy="8" r="2" class="solid" />
        </Entry>
        <Entry words="Radar, and a mask where it starts no target">
          <circle cx="8" cy="8" r="6" />
          <circle cx="8" cy="8" r="2" />
          <path d="M18 3h12v10H18z" class="tint assumed" />
        </Entry>
        <Entry words="Entrance">
          <path d="m16 3 5 5-5 5-5-5z" />
        </Entry>
      </ul>
    </details>
  );
}

function Entry({ words, children }: { words: string; children: ComponentChildren }) {
  return (
    <li>
      <svg viewBox="0 0 32 16" aria-hidden="true">
        {children}
      </svg>
      {words}
    </li>
  );
}
