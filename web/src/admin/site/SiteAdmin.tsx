import { Download, FilePlus, Pencil, Upload } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import { type FeatureKind, featuresOf, type Site, site } from "../../live/site";
import { MapView } from "../../map/MapView";
import type { Scene } from "../../map/scene";
import { Button, ConfirmButton } from "../../ui/Button";
import { type Entries, Field, Form } from "../../ui/Form";
import { Fact } from "../../ui/Marks";
import { notify } from "../../ui/notices";
import { Signature } from "../../ui/Time";
import { draft, openDraft } from "./draft";
import { followJob } from "./jobs";
import { LearnedOffer } from "./LearnStep";
import { adoptWhenLearned } from "./learning";
import { checkSite, fetchSiteText, fetchUndo, undoSite } from "./requests";
import { downloadSite, SiteEditor } from "./SiteEditor";
import { EMPTY_FILE, parseFile, withMember } from "./siteFile";

const NO_VESSELS: Scene = { targets: new Map(), trails: new Map(), threats: [] };

const LISTED_NAMES = 8;

async function openFile(entries: Entries) {
  const { text } = await checkSite(entries.file("site"));
  openDraft(parseFile(text ?? ""), "confirm");
}

/** Keeps the present site's map tiles, or there would be nothing to trace a bridge from. */
function startEmpty() {
  const tiles = site.value?.tiles;
  const tiled = withMember(EMPTY_FILE, "tile_url", tiles?.url ?? "");
  openDraft(withMember(tiled, "tile_attribution", tiles?.attribution ?? ""));
}

export function SiteAdmin() {
  useEffect(followJob, []);
  useEffect(adoptWhenLearned, []);
  if (draft.value) return <SiteEditor file={draft.value} />;
  return (
    <>
      <Form label="Change the site" class="card toolbar site-sources" onSubmit={openFile}>
        <Button
          look="primary"
          icon={Pencil}
          onPress={async () => openDraft(parseFile(await fetchSiteText()))}
        >
          Edit this site
        </Button>
        <Button icon={FilePlus} onPress={startEmpty}>
          Start from an empty map
        </Button>
        <Field label="Site file (GeoJSON)" name="site" type="file" required />
        <Button type="submit" icon={Upload}>
          Open file
        </Button>
        <p class="hint">Each opens a draft. Nothing changes until you confirm it.</p>
      </Form>
      <LearnedOffer />
      {site.value && <UndoOffer after={site.value} />}
      {site.value && (
        <section class="card site" aria-label="The site under watch">
          <SiteSummary of={site.value} />
          <MapView scene={NO_VESSELS} frame={null} />
        </section>
      )}
    </>
  );
}

function UndoOffer({ after }: { after: Site }) {
  const [offer, setOffer] = useState<{
    after: Site;
    undo: Awaited<ReturnType<typeof fetchUndo>>;
  }>();
  useEffect(() => {
    fetchUndo().then(
      (undo) => setOffer({ after, undo }),
      () => setOffer(undefined),
    );
  }, [after]);
  const undo = offer?.after === after && offer.undo;
  if (!undo) return null;
  const goBack = async () => {
    await undoSite();
    notify({ kind: "done", text: `${undo.name} is the site under watch again.` });
  };
  return (
    <div class="card row spread offer">
      <p>
        This site replaced <b>{undo.name}</b>: <Signature step={undo.replaced} />.
      </p>
      <ConfirmButton
        consequence="The earlier site goes back under watch at once."
        onConfirm={goBack}
      >
        Undo
      </ConfirmButton>
    </div>
  );
}

function SiteSummary({ of }: { of: Site }) {
  const names = (kind: FeatureKind) => {
    const all = featuresOf(of, kind).map(({ properties }) => properties.name ?? "unnamed");
    const more = all.length > LISTED_NAMES ? `, and ${all.length - LISTED_NAMES} more` : "";
    return all.slice(0, LISTED_NAMES).join(", ") + more || "None";
  };
  return (
    <div>
      <div class="row spread">
        <h2>{of.name}</h2>
        <Button icon={Download} onPress={async () => downloadSite(await fetchSiteText())}>
          Download
        </Button>
      </div>
      <dl class="facts">
        <Fact term="Bridges">{names("bridge")}</Fact>
        <Fact term="Openings">{names("passage")}</Fact>
        <Fact term="Berths">{names("berth")}</Fact>
        <Fact term="Entrances">{names("entrance")}</Fact>
        <Fact term="Radars">{names("radar")}</Fact>
        <Fact term="Tiles">{of.tiles?.url ?? "None"}</Fact>
        <Fact term="Step 1, hail">{of.procedure.hail}</Fact>
        <Fact term="Step 2, respond">{of.procedure.respond}</Fact>
        <Fact term="Step 3, cancel">{of.procedure.cancel}</Fact>
      </dl>
    </div>
  );
}
