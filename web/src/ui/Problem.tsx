import { CircleX } from "lucide-preact";

/** Says why something failed, next to it. */
export function Problem({ text }: { text: string | null | undefined }) {
  if (!text) return null;
  return (
    <p class="problem" role="alert">
      <CircleX />
      <span>{text}</span>
    </p>
  );
}
