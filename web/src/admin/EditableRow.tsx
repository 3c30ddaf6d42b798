import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../ui/Button";
import { type Entries, Form } from "../ui/Form";

interface Props {
  label: string;
  /** How many columns the table has. */
  span: number;
  fields: ComponentChildren;
  onSave: (entries: Entries) => Promise<unknown>;
  /** Buttons to go beside Edit. */
  actions: ComponentChildren;
  /** The cells before those buttons. */
  children: ComponentChildren;
}

/** A table row that opens a form beneath itself. */
export function EditableRow({ label, span, fields, onSave, actions, children }: Props) {
  const [editing, setEditing] = useState(false);
  const save = (entries: Entries) => onSave(entries).then(() => setEditing(false));
  return (
    <>
      <tr>
        {children}
        <td>
          <div class="row">
            <Button aria-expanded={editing} onPress={() => setEditing(!editing)}>
              Edit
            </Button>
            {actions}
          </div>
        </td>
      </tr>
      {editing && (
        <tr class="editor">
          <td colSpan={span}>
            <Form label={label} class="toolbar" keep onSubmit={save}>
              {fields}
              <Button type="submit" look="primary">
                Save
              </Button>
            </Form>
          </td>
        </tr>
      )}
    </>
  );
}
