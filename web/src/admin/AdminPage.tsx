import { may } from "../api/session";
import { Tabs } from "../ui/Link";
import { Problem } from "../ui/Problem";
import { PagerAdmin } from "./PagerAdmin";
import { SiteAdmin } from "./site/SiteAdmin";
import { TokenAdmin } from "./TokenAdmin";
import { TugAdmin } from "./TugAdmin";
import { UserAdmin } from "./UserAdmin";

const TABS = {
  Tugs: "/admin",
  Users: "/admin/users",
  Tokens: "/admin/tokens",
  Pagers: "/admin/pagers",
  Site: "/admin/site",
};

export function AdminPage({ tab }: { tab?: string }) {
  return (
    <main class="page">
      <div class="page-head">
        <h1>Admin</h1>
        <Tabs label="Admin" links={TABS} />
      </div>
      {may("admin") ? <Section tab={tab} /> : <Problem text="These pages need the admin role." />}
    </main>
  );
}

function Section({ tab }: { tab?: string }) {
  if (tab === "users") return <UserAdmin />;
  if (tab === "tokens") return <TokenAdmin />;
  if (tab === "pagers") return <PagerAdmin />;
  if (tab === "site") return <SiteAdmin />;
  return <TugAdmin />;
}
