import { useSignal } from "@preact/signals";
import type { ComponentChildren, LooseInputHTMLAttributes, TargetedSubmitEvent } from "preact";
import { useId } from "preact/hooks";
import { reasonOf } from "../api/client";
import { Problem } from "./Problem";

/** What was entered in a form, by each field's name. */
export class Entries {
  constructor(private readonly data: FormData) {}

  /** Exactly as typed, for passwords. */
  raw(name: string): string {
    return String(this.data.get(name) ?? "");
  }

  text(name: string): string {
    return this.raw(name).trim();
  }

  optional(name: string): string | undefined {
    return this.text(name) || undefined;
  }

  number(name: string): number | null {
    return this.text(name) ? Number(this.text(name)) : null;
  }

  file(name: string): File {
    return this.data.get(name) as File;
  }
}

interface FormProps {
  label: string;
  class?: string;
  /** Keeps what was entered after a success. A failure always keeps it. */
  keep?: boolean;
  onSubmit: (entries: Entries) => unknown;
  children: ComponentChildren;
}

export function Form({ label, class: name = "", keep, onSubmit, children }: FormProps) {
  const busy = useSignal(false);
  const problem = useSignal<string | null>(null);
  const submit = async (event: TargetedSubmitEvent<HTMLFormElement>) => {
    event.preventDefault();
    if (busy.value) return;
    const form = event.currentTarget;
    busy.value = true;
    problem.value = null;
    try {
      await onSubmit(new Entries(new FormData(form)));
      if (!keep) form.reset();
    } catch (error) {
      problem.value = reasonOf(error);
    }
    busy.value = false;
  };
  return (
    <form class={`form ${name}`} aria-label={label} aria-busy={busy.value} onSubmit={submit}>
      {children}
      <Problem text={problem.value} />
    </form>
  );
}

interface FieldProps extends LooseInputHTMLAttributes<HTMLInputElement> {
  label: string;
  name: string;
  /** Keeps the label for screen readers only, where the placeholder says enough. */
  bare?: boolean;
  suggestions?: string[];
}

export function Field({ label, bare, suggestions, ...input }: FieldProps) {
  const id = useId();
  const attributes: object = { autocomplete: "off", list: suggestions && `${id}-list`, ...input };
  return (
    <div class="field">
      <label for={id} class={bare ? "unseen" : undefined}>
        {label}
      </label>
      <input id={id} {...attributes} />
      {suggestions && (
        <datalist id={`${id}-list`}>
          {suggestions.map((text) => (
            <option key={text} value={text} />
          ))}
        </datalist>
      )}
    </div>
  );
}

interface ChoiceProps {
  label: string;
  name: string;
  /** Each a value and its words. */
  options: readonly (readonly [string | number, string])[];
  initial?: string | number;
  onChoose?: (value: string) => void;
}

export function Choice({ label, name, options, initial, onChoose }: ChoiceProps) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} name={name} onChange={({ currentTarget }) => onChoose?.(currentTarget.value)}>
        {options.map(([value, words]) => (
          <option key={value} value={value} {...{ defaultSelected: value === initial }}>
            {words}
          </option>
        ))}
      </select>
    </div>
  );
}
