import { batch } from "@preact/signals";
import { Move, Plus, Trash2 } from "lucide-preact";
import { useId } from "preact/hooks";
import { ringsOf } from "../../map/geometry";
import { sentenceCase } from "../../text/words";
import { Button } from "../../ui/Button";
import { type Entries, Field, Form } from "../../ui/Form";
import { edit, select, selectedShape, selection, tool } from "./draft";
import {
  addShape,
  DRAWN_KINDS,
  type DrawnKind,
  geometryOf,
  MIN_POINTS,
  nameOf,
  parsePoints,
  pointsOf,
  redrawLane,
  removeShape,
  reshape,
  setProperty,
  typeOf,
} from "./edits";
import {
  isLearned,
  kindOf,
  memberOf,
  propertyOf,
  type Shape,
  type SiteFile,
  settingOf,
  withMember,
  withSetting,
} from "./siteFile";

/** A shape with more points than this is edited on the map alone. */
const MAX_TYPED_POINTS = 200;

const kindWords = (shape: Shape) =>
  DRAWN_KINDS[kindOf(shape) as DrawnKind] ?? sentenceCase(kindOf(shape));

export function DrawStep({ file }: { file: SiteFile }) {
  const hasBridge = file.shapes.some((shape) => kindOf(shape) === "bridge");
  const [shape, drawing] = [
    selectedShape.value,
    tool.value in DRAWN_KINDS && (tool.value as DrawnKind),
  ];
  const draw = (kind: DrawnKind) =>
    batch(() => {
      select(null);
      if (drawing !== kind) tool.value = kind;
    });
  return (
    <>
      <fieldset class="row" aria-label="Draw">
        {(Object.keys(DRAWN_KINDS) as DrawnKind[]).map((kind) => (
          <Button
            key={kind}
            icon={Plus}
            aria-pressed={drawing === kind}
            disabled={kind !== "bridge" && !hasBridge}
            onPress={() => draw(kind)}
          >
            {DRAWN_KINDS[kind]}
          </Button>
        ))}
      </fieldset>
      {!hasBridge && !drawing && (
        <p class="hint">
          Go to the bridge's position on the map, then draw the bridge and each opening.
        </p>
      )}
      {drawing && <NewPoints key={drawing} kind={drawing} index={file.shapes.length} />}
      {shape && <ShapeForm key={selection.value} shape={shape} />}
      <ShapeList file={file} />
      <Settings file={file} />
    </>
  );
}

function PointsField({ text = "" }: { text?: string }) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>Points: latitude, longitude on each line</label>
      <textarea key={text} id={id} name="points" rows={3} defaultValue={text} spellcheck={false} />
    </div>
  );
}

/** Surveyed positions are better than clicks, and need no mouse. */
function NewPoints({ kind, index }: { kind: DrawnKind; index: number }) {
  const add = (entries: Entries) => {
    const points = parsePoints(entries.text("points"), MIN_POINTS[typeOf(kind)]);
    edit((file) => addShape(file, kind, points));
    select(index);
  };
  return (
    <Form label="Type the points" class="stacked shape" onSubmit={add}>
      <p class="hint">Click on the map, or type surveyed positions here.</p>
      <PointsField />
      <Button type="submit">Add {DRAWN_KINDS[kind].toLowerCase()}</Button>
    </Form>
  );
}

function ShapeForm({ shape }: { shape: Shape }) {
  const kind = kindOf(shape);
  const type = /Polygon/.test(shape.geometry.type)
    ? "Polygon"
    : /Line/.test(shape.geometry.type)
      ? "LineString"
      : "Point";
  // The last point of a ring only repeats its first.
  const points = pointsOf(shape).slice(0, type === "Polygon" ? -1 : undefined);
  const isTypable = ringsOf(shape.geometry).length === 1 && points.length <= MAX_TYPED_POINTS;
  const setPoints = (entries: Entries) => {
    const typed = parsePoints(entries.text("points"), MIN_POINTS[type]);
    edit((file) => reshape(file, shape, geometryOf(type, typed)));
  };
  const field = (label: string, key: string, least?: number) => (
    <Field
      key={`${key} ${propertyOf(shape, key)}`}
      label={label}
      name={key}
      defaultValue={propertyOf(shape, key)}
      {...(least !== undefined && { type: "number", min: least, step: "any" })}
      onChange={({ currentTarget: { value } }) =>
        edit((file) =>
          setProperty(
            file,
            shape,
            key,
            value.trim() ? (least === undefined ? value.trim() : Number(value)) : null,
          ),
        )
      }
    />
  );
  const remove = () => {
    select(null);
    edit((file) => removeShape(file, shape));
  };
  const toggleMoving = () => {
    tool.value = tool.value === "whole" ? "points" : "whole";
  };
  return (
    <section class="shape" aria-label="Selected shape">
      {field(`${kindWords(shape)}'s name`, "name")}
      {kind === "bridge" && (
        <div class="row">
          {field("Warning distance (m)", "warning_distance_m", 10)}
          {field("Warning time (s)", "warning_time_s", 10)}
        </div>
      )}
      {kind === "passage" && field("Clearance at water level 0 (m)", "clearance_m", 0.1)}
      <div class="row">
        <Button icon={Move} aria-pressed={tool.value === "whole"} onPress={toggleMoving}>
          Move all
        </Button>
        {kind === "passage" && (
          <Button onPress={() => edit((file) => redrawLane(file, shape))}>Redraw its lane</Button>
        )}
        <Button icon={Trash2} onPress={remove}>
          Remove
        </Button>
      </div>
      <p class="hint">
        {tool.value === "whole"
          ? "Drag the shape."
          : "Drag a point to move it, or a midpoint to add one. Right-click removes one."}
      </p>
      {isTypable && (
        <details>
          <summary>Type its points</summary>
          <Form label="Its points" class="stacked" keep onSubmit={setPoints}>
            <PointsField text={points.map(([lon, lat]) => `${lat}, ${lon}`).join("\n")} />
            <Button type="submit">Set points</Button>
          </Form>
        </details>
      )}
    </section>
  );
}

function ShapeList({ file }: { file: SiteFile }) {
  const shapes = [...file.shapes.entries()].filter(([, shape]) => kindOf(shape) !== "water");
  const list = (label: string, learned: boolean) => (
    <ul class="shapes" aria-label={label}>
      {shapes
        .filter(([, shape]) => isLearned(shape) === learned)
        .map(([index, shape]) => (
          <li key={index}>
            <button
              type="button"
              aria-pressed={selection.value === index}
              onClick={() => select(selection.value === index ? null : index)}
            >
              <small>{kindWords(shape)}</small> <bdi>{nameOf(shape) || `Feature ${index + 1}`}</bdi>
            </button>
          </li>
        ))}
    </ul>
  );
  const learned = shapes.filter(([, shape]) => isLearned(shape)).length;
  return (
    <>
      {list("Shapes", false)}
      {learned > 0 && (
        <details>
          <summary>Learned lanes and berths: {learned}</summary>
          {list("Learned shapes", true)}
        </details>
      )}
    </>
  );
}

function Settings({ file }: { file: SiteFile }) {
  const field = (label: string, key: string, placeholder?: string) => {
    // The tile settings may be stored on a bridge. A bridge's `name` is not the site's, though, so
    // that is looked for only on the collection.
    const [value, set] =
      key === "name" ? [memberOf(file, key), withMember] : [settingOf(file, key), withSetting];
    return (
      <Field
        key={`${key} ${value}`}
        label={label}
        name={key}
        placeholder={placeholder}
        defaultValue={value}
        onChange={({ currentTarget }) =>
          edit((latest) => set(latest, key, currentTarget.value.trim()))
        }
      />
    );
  };
  return (
    <details>
      <summary>Site's name and map tiles</summary>
      <div class="shape">
        {field("Site's name", "name", "That of its first bridge")}
        {field("Address of tiles", "tile_url", "https://tiles.example/{z}/{x}/{y}.png")}
        {field("Credit for tiles", "tile_attribution")}
        <p class="hint">
          New tiles show once the site is under watch and this page has been reloaded.
        </p>
      </div>
    </details>
  );
}
