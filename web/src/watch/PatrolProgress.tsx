import { reportProgress } from "../api/commands";
import { may } from "../api/session";
import type { Dispatch } from "../api/types";
import { dispatchWords, plain } from "../text/words";
import { Button } from "../ui/Button";
import { Finding } from "../ui/Marks";
import { Signature } from "../ui/Time";

/** How far the patrol has got. The operator can log it for an officer who reports by voice. */
export function PatrolProgress({ dispatch }: { dispatch: Dispatch }) {
  const { id, status, officer, next_statuses } = dispatch;
  return (
    <>
      <p role="status">
        <Finding level={status === "open" ? "waiting" : "good"}>
          <b>Patrol</b> {dispatchWords(status).toLowerCase()}{" "}
          {officer && <Signature step={officer} />}
        </Finding>
      </p>
      {may("patrol") && (
        <details>
          <summary>Report for the officer</summary>
          <div class="row">
            {next_statuses.map((next) => (
              <Button key={next} onPress={() => reportProgress(id, next)}>
                {plain(next)}
              </Button>
            ))}
          </div>
        </details>
      )}
    </>
  );
}
