/** A draft of the site: drawn, tried on past traffic, and only then put under watch. */

import { Download, Undo2 } from "lucide-preact";
import { useEffect } from "preact/hooks";
import { Button, ConfirmButton } from "../../ui/Button";
import { download } from "../../ui/download";
import { Finding } from "../../ui/Marks";
import { Problem } from "../../ui/Problem";
import { Scroller } from "../../ui/Scroller";
import { ConfirmStep, PutUnderWatch } from "./ConfirmStep";
import { DraftMap } from "./DraftMap";
import { DrawStep } from "./DrawStep";
import {
  canUndoEdit,
  check,
  checkDraft,
  type EditorStep,
  goTo,
  keepChecked,
  openDraft,
  step,
  undoEdit,
} from "./draft";
import { forgetRecording } from "./jobs";
import { LearnStep } from "./LearnStep";
import { type SiteFile, textOf } from "./siteFile";

const STEPS: Record<EditorStep, string> = {
  draw: "1. Draw",
  learn: "2. Learn",
  confirm: "3. Preview and confirm",
};

export function downloadSite(text: string) {
  download("site.geojson", new Blob([text], { type: "application/geo+json" }));
}

async function discard() {
  forgetRecording();
  openDraft(null);
}

export function SiteEditor({ file }: { file: SiteFile }) {
  useEffect(keepChecked, []);
  return (
    <section class="card site-editor" aria-label="Draft of the site">
      <div class="row editor-bar">
        <fieldset class="row" aria-label="Steps">
          {(Object.keys(STEPS) as EditorStep[]).map((one) => (
            <Button key={one} aria-pressed={step.value === one} onPress={() => goTo(one)}>
              {STEPS[one]}
            </Button>
          ))}
        </fieldset>
        <p class="hint">A draft. The watch does not use it until you confirm.</p>
        <Button icon={Undo2} repeats disabled={!canUndoEdit.value} onPress={undoEdit}>
          Undo edit
        </Button>
        <Button icon={Download} onPress={() => downloadSite(textOf(file))}>
          Download
        </Button>
        <ConfirmButton consequence="The draft will be lost." onConfirm={discard}>
          Discard
        </ConfirmButton>
      </div>
      <Scroller key={step.value} class="editor-step" label={STEPS[step.value]}>
        {step.value === "draw" && <DrawStep file={file} />}
        {step.value === "learn" && <LearnStep file={file} />}
        {step.value === "confirm" && <ConfirmStep />}
      </Scroller>
      <DraftMap />
      <div class="editor-foot">
        <Verdict file={file} />
        {step.value === "confirm" && <PutUnderWatch file={file} />}
      </div>
    </section>
  );
}

function Verdict({ file }: { file: SiteFile }) {
  const { of, site, problem } = check.value ?? {};
  const isCurrent = of === file;
  return (
    <div class="verdict" role="status" aria-label="Check">
      {file.shapes.length === 0 ? (
        <Finding level="absent">A site needs a bridge.</Finding>
      ) : problem ? (
        <>
          <Problem text={problem} />
          <Button onPress={() => checkDraft(file)}>Check again</Button>
        </>
      ) : (
        <Finding level={isCurrent ? "good" : "waiting"}>
          {isCurrent ? "The site is usable." : "Checking…"} {site?.remarks.join(" ")}
        </Finding>
      )}
    </div>
  );
}
