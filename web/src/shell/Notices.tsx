import { X } from "lucide-preact";
import { Button } from "../ui/Button";
import { Link } from "../ui/Link";
import { Finding } from "../ui/Marks";
import { dismiss, notices } from "../ui/notices";

export function Notices() {
  return (
    <div class="notices" role="status">
      {notices.value.map((notice) => (
        <div key={notice.text} class={`notice ${notice.kind}`}>
          <Finding level={notice.kind === "done" ? "good" : "bad"}>{notice.text}</Finding>
          {notice.link && <Link href={notice.link.href}>{notice.link.text}</Link>}
          <Button look="quiet" icon={X} label="Dismiss" onPress={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}
