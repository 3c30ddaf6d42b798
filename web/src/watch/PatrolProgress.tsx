import { reportProgress } from "../api/commands";
import { may } from "../api/session";
import type { Dispatch } from "../api/types";
import { picture } from "../live/state";
import { dispatchWords, holdWords, sentenceCase } from "../text/words";
import { Button } from "../ui/Button";
import { Finding } from "../ui/Marks";
import { Signature } from "../ui/Time";

/** Who would hear a dispatch. */
export function Phones() {
  const officers = [...new Set(picture.value?.status.patrols)];
  return officers.length === 0 ? (
    <Finding level="bad">No officer's phone is listening. Call the patrol.</Finding>
  ) : (
    <p class="hint">
      Phones listening: <bdi>{officers.join(", ")}</bdi>
    </p>
  );
}

/** How far the patrol has got. The operator can log it for an officer who reports by voice. */
export function PatrolProgress({ dispatch }: { dispatch: Dispatch }) {
  const { id, status, officer, next_statuses, hold } = dispatch;
  return (
    <>
      <p role="status">
        <Finding level={status === "open" ? "waiting" : "good"}>
          <b>Patrol</b> {dispatchWords(status).toLowerCase()}{" "}
          {officer && <Signature step={officer} />}
        </Finding>
      </p>
      {hold && (
        <p class="hint">
          To hold traffic {holdWords(hold.from)} and {holdWords(hold.to)}.
        </p>
      )}
      {may("patrol") && (
        <details>
          <summary>Report for the officer</summary>
          <div class="row">
            {next_statuses.map((next) => (
              <Button key={next} onPress={() => reportProgress(id, next)}>
                {sentenceCase(next)}
              </Button>
            ))}
          </div>
        </details>
      )}
    </>
  );
}
