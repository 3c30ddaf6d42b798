import type { ComponentChildren } from "preact";
import { session } from "../api/client";
import { linkLost } from "../live/state";
import { Banner, SoundBlockedBanner } from "./Banner";
import { Brand, DemoMark, SignOut, ThemeSwitch } from "./TopBar";

interface Props {
  /** The page's heading, for screen readers. */
  title: string;
  /** The banner is shown regardless while the link is lost. */
  showBanner: boolean;
  footer?: ComponentChildren;
  children: ComponentChildren;
}

/** The frame around the pages that are made for a phone. */
export function PhoneLayout({ title, showBanner, footer, children }: Props) {
  return (
    <div class={`patrol ${linkLost.value ? "stale" : ""}`}>
      <header>
        <div class="top-bar">
          <Brand />
          <DemoMark />
          <ThemeSwitch />
          <SignOut />
        </div>
        <SoundBlockedBanner />
        {(linkLost.value || showBanner) && <Banner />}
      </header>
      <main>
        <h1 class="unseen">{title}</h1>
        {children}
      </main>
      <footer>
        <span>
          Signed in as <bdi>{session.value?.name}</bdi>
        </span>
        {footer}
      </footer>
    </div>
  );
}
