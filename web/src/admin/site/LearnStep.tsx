import type { Learning } from "../../api/types";
import { count, percent } from "../../text/quantities";
import { Button } from "../../ui/Button";
import { type Entries, Field } from "../../ui/Form";
import { Fact, Finding } from "../../ui/Marks";
import { startJob } from "./jobs";
import { adopted, adoptLearned, unadoptedJob } from "./learning";
import { startLearning } from "./requests";
import type { SiteFile } from "./siteFile";
import { JobResult, TrafficForm } from "./TrafficForm";

function learn(entries: Entries) {
  const needless_per_100_crossings = entries.number("budget") ?? undefined;
  return startJob((text, query) => startLearning(text, { ...query, needless_per_100_crossings }));
}

export function LearnStep({ file }: { file: SiteFile }) {
  const done = adopted.value?.file === file ? adopted.value.job : null;
  return (
    <>
      <p class="hint">
        Past traffic shows where vessels usually go and lie, so that the watch can warn earlier, and
        less often.
        {!done &&
          file.members.has("traffic") &&
          " This site has learned already. Learn again if you have moved a bridge or an opening."}
      </p>
      <TrafficForm kind="learn" onStart={learn}>
        <Field
          label="Needless alerts to allow in 100 crossings"
          name="budget"
          type="number"
          min={0}
          max={100}
          step="any"
          placeholder="Leave empty for the usual"
        />
      </TrafficForm>
      <LearnedOffer />
      {done?.learned && (
        <JobResult notes={[...done.learned.notes, ...done.notes]}>
          <LearningResult of={done.learned} />
        </JobResult>
      )}
    </>
  );
}

export function LearnedOffer() {
  const done = unadoptedJob.value;
  if (!done) return null;
  return (
    <div class="card row spread offer">
      <p>The station has finished learning a site.</p>
      <Button onPress={() => adoptLearned(done)}>Use it as the draft</Button>
    </div>
  );
}

function LearningResult({ of }: { of: Learning }) {
  return (
    <>
      {of.enough_traffic ? (
        <Finding level="good">The draft is now the learned site.</Finding>
      ) : (
        <Finding level="bad">There was too little traffic, so the unlearned rules apply.</Finding>
      )}
      <dl class="facts">
        <Fact term="Learned from">
          {count(of.crossings, "crossing")} in {of.days.toFixed(1)} days
        </Fact>
        <Fact term="Berths found">{of.berths}</Fact>
        <Fact term="Needless alerts">{of.needless_per_day.toFixed(1)} a day</Fact>
      </dl>
      {of.warning.length > 0 && <WarningCurve points={of.warning} />}
    </>
  );
}

const PLOT = { left: 36, top: 8, width: 300, height: 84 };

function WarningCurve({ points }: { points: Learning["warning"] }) {
  const longestS = Math.max(1, ...points.map(({ ahead_s }) => ahead_s));
  const x = (aheadS: number) => PLOT.left + (PLOT.width * aheadS) / longestS;
  const y = (share: number) => PLOT.top + PLOT.height * (1 - share);
  const words = points.map(({ ahead_s, share }) => `${percent(share)} by ${ahead_s} s`).join(", ");
  const stepS = 60 * Math.ceil(longestS / 300);
  const ticks = Array.from({ length: Math.floor(longestS / stepS) + 1 }, (_, tick) => tick * stepS);
  return (
    <figure class="curve">
      <figcaption>Simulated failures that are warned of this far ahead</figcaption>
      <svg viewBox="0 0 356 112" role="img" aria-label={words}>
        {[0, 0.5, 1].map((share) => (
          <g key={share}>
            <path d={`M${PLOT.left} ${y(share)}h${PLOT.width}`} />
            <text x={PLOT.left - 5} y={y(share) + 4} text-anchor="end">
              {percent(share)}
            </text>
          </g>
        ))}
        {ticks.map((aheadS) => (
          <text key={aheadS} x={x(aheadS)} y={y(0) + 16} text-anchor="middle">
            {aheadS} s
          </text>
        ))}
        <polyline
          points={points.map(({ ahead_s, share }) => `${x(ahead_s)},${y(share)}`).join(" ")}
        />
      </svg>
    </figure>
  );
}
