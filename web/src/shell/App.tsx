import { AdminPage } from "../admin/AdminPage";
import { session } from "../api/client";
import { sessionKnown } from "../api/session";
import { HistoryPage } from "../history/HistoryPage";
import { linkLost } from "../live/state";
import { PagedAlert } from "../paged/PagedAlert";
import { PatrolPage } from "../patrol/PatrolPage";
import { situationTone } from "../sound/annunciator";
import { ErrorBoundary } from "../ui/ErrorBoundary";
import { WatchPage } from "../watch/WatchPage";
import { Banner, SoundBlockedBanner } from "./Banner";
import { HealthBar } from "./HealthBar";
import { Notices } from "./Notices";
import { isPatrolPage, pagedAlertId, path } from "./router";
import { SignIn } from "./SignIn";
import { TopBar } from "./TopBar";

export function App() {
  if (!sessionKnown.value) return null;
  return (
    <>
      <ErrorBoundary
        isPage
        what="This screen"
        advice="It still sounds, but cannot show why. Keep in touch by radio or phone."
      >
        <Screen />
      </ErrorBoundary>
      <Notices />
      {situationTone.value && <div class={`flash ${situationTone.value}`} />}
    </>
  );
}

function Screen() {
  if (!session.value) return <SignIn />;
  if (pagedAlertId.value) return <PagedAlert id={pagedAlertId.value} />;
  return isPatrolPage.value ? <PatrolPage /> : <Console />;
}

function Console() {
  return (
    <div class={`console ${linkLost.value ? "stale" : ""}`}>
      <header>
        <TopBar />
        <SoundBlockedBanner />
        <Banner />
      </header>
      <ErrorBoundary isPage what="This page" advice="Alerts still show above, and still sound.">
        <CurrentPage />
      </ErrorBoundary>
      <HealthBar />
    </div>
  );
}

function CurrentPage() {
  const [, section, ...rest] = path.value.split("/");
  if (section === "history") return <HistoryPage tab={rest[0]} incident={rest[1]} />;
  if (section === "admin") return <AdminPage tab={rest[0]} />;
  return <WatchPage />;
}
