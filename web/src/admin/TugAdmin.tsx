import { Plus } from "lucide-preact";
import { useState } from "preact/hooks";
import { request } from "../api/client";
import type { Tug } from "../api/types";
import { UNKNOWN } from "../text/quantities";
import { Button, ConfirmButton } from "../ui/Button";
import { type Entries, Field, Form } from "../ui/Form";
import { ListTable } from "../ui/Table";
import { Time } from "../ui/Time";
import { useList } from "../ui/useList";
import { EditableRow } from "./EditableRow";
import { type Issued, Secret } from "./Secret";

const COLUMNS = ["Number", "Name", "MMSI", "Length", "Beam", "Added", "Actions"];

const fetchTugs = (after?: string) =>
  request((api) => api.GET("/api/v1/tugs", { params: { query: { after } } }));

function particularsOf(entries: Entries) {
  return {
    name: entries.optional("name") ?? null,
    mmsi: entries.number("mmsi"),
    length_m: entries.number("length_m"),
    beam_m: entries.number("beam_m"),
  };
}

function credentialOf({ tug, credential }: { tug: Tug; credential: string }): Issued {
  return {
    title: `Credential for tug ${tug.number}`,
    advice: "Put it on the tug's computer, and give its path to tug-agent with --credential.",
    text: credential,
    fileName: `tug-${tug.number}.toml`,
  };
}

export function TugAdmin() {
  const tugs = useList(fetchTugs);
  const [issued, setIssued] = useState<Issued | null>(null);
  const add = async (entries: Entries) => {
    const body = { number: Number(entries.text("number")), ...particularsOf(entries) };
    setIssued(credentialOf(await request((api) => api.POST("/api/v1/tugs", { body }))));
    tugs.reload();
  };
  return (
    <>
      <Form label="Add a tug" class="card toolbar" onSubmit={add}>
        <Field label="Number" name="number" type="number" min={1} required />
        <ParticularsFields />
        <Button type="submit" look="primary" icon={Plus}>
          Add tug
        </Button>
      </Form>
      {issued && <Secret key={issued.text} issued={issued} onDone={() => setIssued(null)} />}
      <ListTable
        label="Tugs"
        class="editable"
        columns={COLUMNS}
        list={tugs}
        empty="No tug has a key yet."
        row={(tug) => (
          <TugRow key={tug.number} tug={tug} onChange={tugs.reload} onIssue={setIssued} />
        )}
      />
    </>
  );
}

function ParticularsFields({ tug }: { tug?: Tug }) {
  const size = { type: "number", min: 0, step: "any" } as const;
  return (
    <>
      <Field label="Name" name="name" defaultValue={tug?.name ?? ""} />
      <Field
        label="MMSI"
        name="mmsi"
        type="number"
        min={1}
        defaultValue={String(tug?.mmsi ?? "")}
      />
      <Field
        label="Length (m)"
        name="length_m"
        {...size}
        defaultValue={String(tug?.length_m ?? "")}
      />
      <Field label="Beam (m)" name="beam_m" {...size} defaultValue={String(tug?.beam_m ?? "")} />
    </>
  );
}

interface RowProps {
  tug: Tug;
  onChange: () => void;
  onIssue: (issued: Issued) => void;
}

function TugRow({ tug, onChange, onIssue }: RowProps) {
  const params = { path: { number: tug.number } };
  const save = (entries: Entries) =>
    request((api) =>
      api.PATCH("/api/v1/tugs/{number}", { params, body: particularsOf(entries) }),
    ).then(onChange);
  const replaceKey = async () =>
    onIssue(
      credentialOf(await request((api) => api.POST("/api/v1/tugs/{number}/key", { params }))),
    );
  const revoke = () =>
    request((api) => api.DELETE("/api/v1/tugs/{number}", { params })).then(onChange);
  const metres = (size: number | null | undefined) => (size == null ? UNKNOWN : `${size} m`);
  return (
    <EditableRow
      label={`Edit tug ${tug.number}`}
      span={COLUMNS.length}
      fields={<ParticularsFields tug={tug} />}
      onSave={save}
      actions={
        <>
          <ConfirmButton
            consequence="It goes unheard until it has the new key."
            onConfirm={replaceKey}
          >
            Replace key
          </ConfirmButton>
          <ConfirmButton consequence="It will no longer be heard." onConfirm={revoke}>
            Revoke
          </ConfirmButton>
        </>
      }
    >
      <th scope="row">{tug.number}</th>
      <td>{tug.name ?? UNKNOWN}</td>
      <td>{tug.mmsi ?? UNKNOWN}</td>
      <td>{metres(tug.length_m)}</td>
      <td>{metres(tug.beam_m)}</td>
      <td>
        <Time at={tug.created_at} dated />
      </td>
    </EditableRow>
  );
}
