/** Choices that belong to this screen and outlast a reload. */

import { type Signal, signal } from "@preact/signals";
import type { TimeZone } from "../text/time";

export type Theme = "day" | "night";

/** The first of `choices` holds until another is made. */
function preference<Choice extends string>(name: string, ...choices: [Choice, ...Choice[]]) {
  const key = `spanwatch.${name}`;
  const saved = withStorage((storage) => storage.getItem(key));
  const chosen: Signal<Choice> = signal(choices.find((choice) => choice === saved) ?? choices[0]);
  const choose = (choice: Choice) => {
    chosen.value = choice;
    withStorage((storage) => storage.setItem(key, choice));
  };
  return [chosen, choose] as const;
}

/** A locked-down browser refuses storage, and the console must run all the same. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | null {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

const usualTheme = matchMedia("(prefers-color-scheme: dark)").matches ? "night" : "day";

export const [theme, setTheme] = preference<Theme>("theme", usualTheme, "day", "night");
export const [timeZone, setTimeZone] = preference<TimeZone>("zone", "local", "utc");

theme.subscribe((chosen) => {
  document.documentElement.dataset.theme = chosen;
});
