import { Plus } from "lucide-preact";
import { useState } from "preact/hooks";
import { request } from "../api/client";
import { sentenceCase } from "../text/words";
import { Button, ConfirmButton } from "../ui/Button";
import { type Entries, Field, Form } from "../ui/Form";
import { ListTable } from "../ui/Table";
import { Time } from "../ui/Time";
import { useList } from "../ui/useList";
import { RoleChoice, roleOf } from "./RoleChoice";
import { type Issued, Secret } from "./Secret";

const fetchTokens = (after?: string) =>
  request((api) => api.GET("/api/v1/tokens", { params: { query: { after } } }));

export function TokenAdmin() {
  const tokens = useList(fetchTokens);
  const [issued, setIssued] = useState<Issued | null>(null);
  const create = async (entries: Entries) => {
    const body = { name: entries.text("name"), role: roleOf(entries) };
    const { token, secret } = await request((api) => api.POST("/api/v1/tokens", { body }));
    setIssued({
      title: `Token for ${token.name}`,
      advice: "A program sends it in the header Authorization: Bearer TOKEN.",
      text: secret,
      fileName: "spanwatch-token.txt",
    });
    tokens.reload();
  };
  const revoke = (id: string) =>
    request((api) => api.DELETE("/api/v1/tokens/{id}", { params: { path: { id } } })).then(
      tokens.reload,
    );
  return (
    <>
      <Form label="Create a token" class="card toolbar" onSubmit={create}>
        <Field label="Name of the program" name="name" required />
        <RoleChoice initial="viewer" />
        <Button type="submit" look="primary" icon={Plus}>
          Create token
        </Button>
        <a class="button quiet" href="/api/docs" target="_blank" rel="noopener">
          API reference
        </a>
      </Form>
      {issued && <Secret key={issued.text} issued={issued} onDone={() => setIssued(null)} />}
      <ListTable
        label="Tokens"
        class="editable"
        columns={["Name", "Role", "Created", "Actions"]}
        list={tokens}
        empty="No program has a token."
        row={({ id, name, role, created_at }) => (
          <tr key={id}>
            <th scope="row">{name}</th>
            <td>{sentenceCase(role)}</td>
            <td>
              <Time at={created_at} dated />
            </td>
            <td>
              <ConfirmButton consequence="It stops working at once." onConfirm={() => revoke(id)}>
                Revoke
              </ConfirmButton>
            </td>
          </tr>
        )}
      />
    </>
  );
}
