import { useSignal } from "@preact/signals";
import type { LucideIcon } from "lucide-preact";
import type { ButtonHTMLAttributes, ComponentChildren } from "preact";
import { perform } from "./notices";

interface Props extends Omit<ButtonHTMLAttributes<HTMLButtonElement>, "class" | "onClick"> {
  look?: "primary" | "danger" | "quiet";
  icon?: LucideIcon;
  /** Names a button that shows only its icon. */
  label?: string;
  /**
   * Acts on every click of a double click. By default only the first counts, because the second
   * could land on the next alert's button, which has just appeared in the same place.
   */
  repeats?: boolean;
  /** While a promise from this is pending the button ignores presses. A rejection is shown. */
  onPress?: () => unknown;
}

export function Button({ look, icon: Icon, label, repeats, onPress, children, ...rest }: Props) {
  const busy = useSignal(false);
  const press = async ({ detail: clicks }: MouseEvent) => {
    if (busy.value || (clicks > 1 && !repeats)) return;
    busy.value = true;
    await perform(async () => onPress?.());
    busy.value = false;
  };
  return (
    <button
      type="button"
      class={`button ${look ?? ""} ${children ? "" : "icon-only"}`}
      aria-label={label}
      title={label}
      aria-busy={busy.value}
      onClick={press}
      {...rest}
    >
      {Icon && <Icon />}
      {children}
    </button>
  );
}

interface ConfirmProps {
  /** What will happen, such as "Tug 37 will no longer be heard." */
  consequence: string;
  onConfirm: () => Promise<unknown>;
  children: ComponentChildren;
}

/** Asks again in place. The console has no dialogs, since one could cover an alarm. */
export function ConfirmButton({ consequence, onConfirm, children }: ConfirmProps) {
  const asking = useSignal(false);
  const toggle = () => {
    asking.value = !asking.value;
  };
  return (
    <span class="confirm">
      {asking.value && <span role="alert">{consequence}</span>}
      {asking.value && (
        <Button look="danger" onPress={() => onConfirm().then(toggle)}>
          {children}
        </Button>
      )}
      <Button onPress={toggle}>{asking.value ? "Keep" : children}</Button>
    </span>
  );
}
