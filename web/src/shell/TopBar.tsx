import { useComputed } from "@preact/signals";
import { LogOut, Moon, Sun, Volume2 } from "lucide-preact";
import { session } from "../api/client";
import { may, signOut } from "../api/session";
import { now } from "../live/clock";
import { site } from "../live/site";
import { picture } from "../live/state";
import { testSound, testTone } from "../sound/annunciator";
import { sentenceCase } from "../text/words";
import { Button } from "../ui/Button";
import { Tabs } from "../ui/Link";
import { Time } from "../ui/Time";
import { setTheme, setTimeZone, theme, timeZone } from "./preferences";

export function TopBar() {
  const links = { Watch: "/", History: "/history", Patrol: "/patrol" };
  return (
    <div class="top-bar">
      <Brand />
      <Tabs label="Pages" links={may("admin") ? { ...links, Admin: "/admin" } : links} />
      <span class="site-name">{site.value?.name}</span>
      <DemoMark />
      <Clock />
      <SoundTest />
      <ThemeSwitch />
      <span class="user">
        <bdi>{session.value?.name}</bdi>
        <small>{session.value?.role}</small>
      </span>
      <SignOut />
    </div>
  );
}

export function Brand() {
  return (
    <span class="brand">
      <img src="/icon.svg" alt="" />
      Spanwatch
    </span>
  );
}

export function DemoMark() {
  const speed = useComputed(() => picture.value?.status.demo && picture.value.status.speed).value;
  if (!speed) return null;
  return (
    <strong class="demo-mark">
      Demo<span>: simulated vessels{speed !== 1 && ` at ${speed}× speed`}</span>
    </strong>
  );
}

function Clock() {
  const [other, words] =
    timeZone.value === "utc"
      ? (["local", "this computer's zone"] as const)
      : (["utc", "UTC"] as const);
  return (
    <button
      type="button"
      class="clock"
      title={`The station's time. Press to show times in ${words}.`}
      onClick={() => setTimeZone(other)}
    >
      <Time at={now.value} />
    </button>
  );
}

export function SoundTest() {
  return (
    <Button look="quiet" icon={Volume2} onPress={testSound}>
      <span class="sound-test">{testTone.value ? sentenceCase(testTone.value) : "Test sound"}</span>
    </Button>
  );
}

export function ThemeSwitch() {
  const other = theme.value === "day" ? "night" : "day";
  return (
    <Button
      look="quiet"
      icon={other === "night" ? Moon : Sun}
      label={`${sentenceCase(other)} theme`}
      onPress={() => setTheme(other)}
    />
  );
}

export function SignOut() {
  return <Button look="quiet" icon={LogOut} label="Sign out" onPress={signOut} />;
}
