import type { ComponentChildren } from "preact";
import { session } from "../api/client";
import { linkLost } from "../live/state";
import { ErrorBoundary } from "../ui/ErrorBoundary";
import { Banner, SoundBlockedBanner } from "./Banner";
import { Brand, DemoMark, SignOut, ThemeSwitch } from "./TopBar";

interface Props {
  /** The page's heading, for screen readers. */
  title: string;
  /** The banner is shown regardless while the link is lost. */
  showBanner: boolean;
  /** A button that stays in sight however far the page is scrolled. */
  action?: ComponentChildren;
  footer?: ComponentChildren;
  children: ComponentChildren;
}

/** The frame around the pages that are made for a phone. */
export function PhoneLayout({ title, showBanner, action, footer, children }: Props) {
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
        {action}
      </header>
      <main>
        <h1 class="unseen">{title}</h1>
        <ErrorBoundary what="This page" advice="It still sounds. Keep in touch with the operator.">
          {children}
        </ErrorBoundary>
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
