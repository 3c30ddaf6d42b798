import { useLayoutEffect } from "preact/hooks";
import { perform } from "../ui/notices";

/** Runs `action` on Alt and a key. A bare key could be pressed by a sleeve or a coffee cup. */
export function useShortcut(code: string, action: () => Promise<unknown>) {
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent) => {
      // A held key must not answer the next alert too, and Ctrl with Alt types letters.
      if (event.code !== code || !event.altKey || event.ctrlKey || event.repeat) return;
      event.preventDefault();
      void perform(action);
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, [code, action]);
}
