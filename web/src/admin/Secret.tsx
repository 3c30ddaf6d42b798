import { Copy, Download, KeyRound } from "lucide-preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Button } from "../ui/Button";
import { download } from "../ui/download";
import { notify } from "../ui/notices";

export interface Issued {
  title: string;
  /** What to do with it. */
  advice: string;
  text: string;
  fileName: string;
}

/** A key or a token, which the station gives out only once. */
export function Secret({ issued, onDone }: { issued: Issued; onDone: () => void }) {
  const { title, advice, text, fileName } = issued;
  const card = useRef<HTMLElement>(null);
  useLayoutEffect(() => card.current?.focus(), []);
  const copy = async () => {
    await navigator.clipboard.writeText(text);
    notify({ kind: "done", text: "Copied." });
  };
  return (
    <section ref={card} class="card secret" aria-label={title} tabIndex={-1}>
      <h2>
        <KeyRound /> {title}
      </h2>
      <p>
        <b>This is shown only once.</b> {advice}
      </p>
      <pre>{text}</pre>
      <div class="row">
        <Button look="primary" icon={Download} onPress={() => download(fileName, new Blob([text]))}>
          Download
        </Button>
        {isSecureContext && (
          <Button icon={Copy} onPress={copy}>
            Copy
          </Button>
        )}
        <Button onPress={onDone}>Done</Button>
      </div>
    </section>
  );
}
