import { RefreshCw } from "lucide-preact";
import { poll } from "../api/commands";
import { Button } from "../ui/Button";
import { notify } from "../ui/notices";

export function PollButton({ tug }: { tug: string }) {
  const pollNow = async () => {
    await poll(tug);
    notify({ kind: "done", text: `Tug ${tug} is being polled. An answer takes a few seconds.` });
  };
  return (
    <Button icon={RefreshCw} onPress={pollNow}>
      Poll now
    </Button>
  );
}
