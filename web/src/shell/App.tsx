import { useErrorBoundary } from "preact/hooks";
import { AdminPage } from "../admin/AdminPage";
import { reasonOf, session } from "../api/client";
import { sessionKnown } from "../api/session";
import { HistoryPage } from "../history/HistoryPage";
import { linkLost } from "../live/state";
import { PagedAlert } from "../paged/PagedAlert";
import { PatrolPage } from "../patrol/PatrolPage";
import { situationTone } from "../sound/annunciator";
import { Button } from "../ui/Button";
import { Problem } from "../ui/Problem";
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
      <Screen />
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
      <CurrentPage />
      <HealthBar />
    </div>
  );
}

/** A page that fails says so, and leaves the banner and the sound working. */
function CurrentPage() {
  const [failure, retry] = useErrorBoundary();
  if (failure) {
    return (
      <main class="page">
        <h1>This page has failed</h1>
        <Problem text={`${reasonOf(failure)}. Alerts still show above, and still sound.`} />
        <div>
          <Button onPress={retry}>Try again</Button>
        </div>
      </main>
    );
  }
  const [, section, ...rest] = path.value.split("/");
  if (section === "history") return <HistoryPage tab={rest[0]} incident={rest[1]} />;
  if (section === "admin") return <AdminPage tab={rest[0]} />;
  return <WatchPage />;
}
