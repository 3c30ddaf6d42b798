import type { ComponentChildren } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { reasonOf } from "../api/client";
import { Button } from "./Button";
import { Problem } from "./Problem";

interface Props {
  /** Such as "The map". */
  what: string;
  /** What still works, or what to do instead. */
  advice: string;
  /** Whether the children are the page's `main`, whose place the message then takes. */
  isPage?: boolean;
  children: ComponentChildren;
}

/** A part that cannot be drawn says so, and leaves the rest of the screen working. */
export function ErrorBoundary({ what, advice, isPage, children }: Props) {
  const [failure, retry] = useErrorBoundary();
  if (!failure) return <>{children}</>;
  const [Frame, Heading] = isPage ? (["main", "h1"] as const) : (["div", "h2"] as const);
  return (
    <Frame class="page">
      <Heading>{what} has failed</Heading>
      <Problem text={`${reasonOf(failure)}. ${advice}`} />
      <div>
        <Button onPress={retry}>Try again</Button>
      </div>
    </Frame>
  );
}
