import { ROLES } from "../api/session";
import type { Role } from "../api/types";
import { Choice, type Entries } from "../ui/Form";

const ROLE_LABELS: Record<Role, string> = {
  viewer: "Viewer: only looks",
  patrol: "Patrol: answers dispatches",
  operator: "Operator: handles alerts",
  admin: "Admin: does everything",
};

export function RoleChoice({ initial }: { initial: Role }) {
  const options = ROLES.map((role) => [role, ROLE_LABELS[role]] as const);
  return <Choice label="Role" name="role" options={options} initial={initial} />;
}

export const roleOf = (entries: Entries) => entries.text("role") as Role;
