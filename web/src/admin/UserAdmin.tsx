import { Plus } from "lucide-preact";
import { request } from "../api/client";
import type { User } from "../api/types";
import { sentenceCase } from "../text/words";
import { Button, ConfirmButton } from "../ui/Button";
import { type Entries, Field, Form } from "../ui/Form";
import { ListTable } from "../ui/Table";
import { Time } from "../ui/Time";
import { useList } from "../ui/useList";
import { EditableRow } from "./EditableRow";
import { RoleChoice, roleOf } from "./RoleChoice";

const COLUMNS = ["Name", "Role", "Added", "Actions"];
const PASSWORD = {
  name: "password",
  type: "password",
  autocomplete: "new-password",
  minLength: 8,
} as const;

const fetchUsers = (after?: string) =>
  request((api) => api.GET("/api/v1/users", { params: { query: { after } } }));

export function UserAdmin() {
  const users = useList(fetchUsers);
  const add = (entries: Entries) => {
    const body = {
      name: entries.text("name"),
      role: roleOf(entries),
      password: entries.raw("password"),
    };
    return request((api) => api.POST("/api/v1/users", { body })).then(users.reload);
  };
  return (
    <>
      <Form label="Add a user" class="card toolbar" onSubmit={add}>
        <Field label="Name" name="name" required />
        <RoleChoice initial="operator" />
        <Field label="Password (8 characters or more)" {...PASSWORD} required />
        <Button type="submit" look="primary" icon={Plus}>
          Add user
        </Button>
      </Form>
      <ListTable
        label="Users"
        class="editable"
        columns={COLUMNS}
        list={users}
        empty="Nobody has an account yet."
        row={(user) => <UserRow key={user.name} user={user} onChange={users.reload} />}
      />
    </>
  );
}

function UserRow({ user, onChange }: { user: User; onChange: () => void }) {
  const params = { path: { name: user.name } };
  const save = (entries: Entries) => {
    const body = { role: roleOf(entries), password: entries.raw("password") || undefined };
    return request((api) => api.PATCH("/api/v1/users/{name}", { params, body })).then(onChange);
  };
  const revoke = () =>
    request((api) => api.DELETE("/api/v1/users/{name}", { params })).then(onChange);
  return (
    <EditableRow
      label={`Edit ${user.name}`}
      span={COLUMNS.length}
      fields={
        <>
          <RoleChoice initial={user.role} />
          <Field label="New password (if it is to change)" {...PASSWORD} />
        </>
      }
      onSave={save}
      actions={
        <ConfirmButton consequence="Their consoles will be signed out." onConfirm={revoke}>
          Revoke
        </ConfirmButton>
      }
    >
      <th scope="row">{user.name}</th>
      <td>{sentenceCase(user.role)}</td>
      <td>
        <Time at={user.created_at} dated />
      </td>
    </EditableRow>
  );
}
