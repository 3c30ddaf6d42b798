/** Signing in and out, and what each role may do. */

import { batch, signal } from "@preact/signals";
import { RequestError, reasonOf, request, session } from "./client";
import type { Role } from "./types";

/** Each role may do what those before it may. */
export const ROLES: readonly Role[] = ["viewer", "patrol", "operator", "admin"];

/** False until the station has said whether this browser is signed in. */
export const sessionKnown = signal(false);

/** True when the session ended without the user asking. The console then sounds. */
export const sessionEnded = signal(false);

/** Why signing in with a link's token, or resuming the cookie's session, failed. */
export const autoSignInProblem = signal<string | null>(null);

export function may(role: Role): boolean {
  return session.value !== null && ROLES.indexOf(session.value.role) >= ROLES.indexOf(role);
}

export async function signIn(body: { name: string; password: string } | { token: string }) {
  const opened = await request((api) => api.POST("/api/v1/session", { body }));
  batch(() => {
    session.value = opened;
    sessionEnded.value = false;
    autoSignInProblem.value = null;
  });
}

export async function signOut() {
  await request((api) => api.DELETE("/api/v1/session"));
  batch(() => {
    session.value = null;
    sessionEnded.value = false;
  });
}

/** Records that the station no longer knows this session. */
export function endSession() {
  batch(() => {
    sessionEnded.value = true;
    session.value = null;
  });
}

/** Signs in with the `#token=` of a link, or else picks up the session in the cookie. */
export async function resumeSession() {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  try {
    if (token) {
      history.replaceState(null, "", location.pathname);
      await signIn({ token });
    } else if (!session.peek()) {
      session.value = await request((api) => api.GET("/api/v1/session"));
    }
  } catch (error) {
    const merelySignedOut = !token && error instanceof RequestError && error.status === 401;
    if (!merelySignedOut) autoSignInProblem.value = reasonOf(error);
  }
  sessionKnown.value = true;
}
