import { request } from "../api/client";
import { Button } from "../ui/Button";
import { notify } from "../ui/notices";
import { ListTable } from "../ui/Table";
import { useList } from "../ui/useList";

const fetchPagers = (after?: string) =>
  request((api) => api.GET("/api/v1/pagers", { params: { query: { after } } }));

async function sendTest(name: string) {
  await request((api) => api.POST("/api/v1/pagers/{name}/test", { params: { path: { name } } }));
  notify({ kind: "done", text: `The service has taken a test page for ${name}. Ask if it came.` });
}

export function PagerAdmin() {
  return (
    <ListTable
      label="Pagers"
      class="editable"
      columns={["Name", "Actions"]}
      list={useList(fetchPagers)}
      empty="Nobody is paged. Add a [[pager]] section to the station's settings."
      row={({ name }) => (
        <tr key={name}>
          <th scope="row">{name}</th>
          <td>
            <Button onPress={() => sendTest(name)}>Send a test page</Button>
          </td>
        </tr>
      )}
    />
  );
}
