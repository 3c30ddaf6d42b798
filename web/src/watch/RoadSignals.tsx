/** The road signals: what each is known to be doing, and its switch. */

import { useSignal } from "@preact/signals";
import { MAX_TEXT_CHARS, setSignal, testSignal } from "../api/commands";
import { may } from "../api/session";
import type { RoadSignal } from "../api/types";
import type { Picture } from "../live/picture";
import { isOrderedOrOn, isUnderAlarm, signalFinding } from "../live/roadSignals";
import { linkLost } from "../live/state";
import { mile } from "../text/quantities";
import { Button, ConfirmButton } from "../ui/Button";
import { type Entries, Field, Form } from "../ui/Form";
import { Finding } from "../ui/Marks";
import { notify } from "../ui/notices";
import { Signature, Time } from "../ui/Time";

export function RoadSignals({ picture: { signals, alerts } }: { picture: Picture }) {
  if (signals.length === 0) return null;
  return (
    <section class="signals" aria-label="Road signals">
      <h2>Road signals</h2>
      <ul>
        {signals.map((signal) => (
          <li key={signal.name} aria-label={signal.name}>
            <SignalState signal={signal} />
            {signal.possible_strike && !isUnderAlarm(signal, alerts) && (
              <p class="strike">
                <Finding level="bad">
                  A vessel may have struck mile {mile(signal.possible_strike.mile)} at{" "}
                  <Time at={signal.possible_strike.time} />.
                </Finding>
              </p>
            )}
            {may("patrol") && <Switch signal={signal} underAlarm={isUnderAlarm(signal, alerts)} />}
          </li>
        ))}
      </ul>
    </section>
  );
}

export function SignalState({ signal }: { signal: RoadSignal }) {
  const [level, words] = signalFinding(linkLost.value ? { ...signal, observed: null } : signal);
  return (
    <p role="status">
      <Finding level={level}>
        <b>
          <bdi>{signal.name}</bdi>
        </b>{" "}
        {words}
        {signal.wanted && signal.ordered && (
          <>
            .{" "}
            <span class="hint">
              Ordered: <Signature step={signal.ordered} />
            </span>
          </>
        )}
      </Finding>
    </p>
  );
}

function Switch({ signal, underAlarm }: { signal: RoadSignal; underAlarm: boolean }) {
  const { name } = signal;
  if (isOrderedOrOn(signal)) {
    return underAlarm || signal.possible_strike ? (
      <LetTrafficGoWithReason
        name={name}
        why={underAlarm ? "An alarm stands." : "The bridge may be damaged."}
      />
    ) : (
      <ConfirmButton
        key="off"
        consequence="Is the bridge known to be safe?"
        onConfirm={() => setSignal(name, false)}
      >
        Let traffic go
      </ConfirmButton>
    );
  }
  const test = async () => {
    const { passed, message } = await testSignal(name);
    notify({ kind: passed ? "done" : "failed", text: message });
  };
  const stop = () => setSignal(name, true);
  return (
    <>
      {may("operator") && !underAlarm && <Button onPress={test}>Test</Button>}
      {underAlarm ? (
        <Button look="danger" onPress={stop}>
          Stop traffic
        </Button>
      ) : (
        <ConfirmButton key="on" consequence="No alarm stands here." onConfirm={stop}>
          Stop traffic
        </ConfirmButton>
      )}
    </>
  );
}

function LetTrafficGoWithReason({ name, why }: { name: string; why: string }) {
  const asking = useSignal(false);
  const toggle = () => {
    asking.value = !asking.value;
  };
  const submit = (entries: Entries) => setSignal(name, false, entries.text("reason")).then(toggle);
  return (
    <>
      <Button onPress={toggle}>{asking.value ? "Keep" : "Let traffic go"}</Button>
      {asking.value && (
        <Form label="Let traffic go in spite of the danger" class="challenge" onSubmit={submit}>
          <Field
            label={`${why} Why is it safe to cross?`}
            name="reason"
            maxLength={MAX_TEXT_CHARS}
            required
          />
          <Button type="submit" look="danger">
            Let traffic go
          </Button>
        </Form>
      )}
    </>
  );
}
