/** Requests to whichever station is active, with the right credentials for it. */

import { signal } from "@preact/signals";
import createClient, { type Client, type ClientOptions } from "openapi-fetch";
import type { paths } from "./schema";
import type { Session } from "./types";

const REQUEST_TIMEOUT_MS = 15_000;

/** Who is signed in. */
export const session = signal<Session | null>(null);

/** The origin that requests go to. It moves to a peer when that one takes over. */
export const activeOrigin = signal(location.origin);

/** A request that was refused, or that got no answer, in words for the operator. */
export class RequestError extends Error {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

/**
 * The headers that authorise a request. The session's cookie is not sent to the other station of a
 * pair, so a session with a peer key sends that to both. Otherwise the cookie needs its CSRF token.
 */
export function credentials(): { headers: Record<string, string> } {
  const { csrf = "", peer_key } = session.peek() ?? {};
  return { headers: peer_key ? { Authorization: `Bearer ${peer_key}` } : { "X-CSRF-Token": csrf } };
}

interface Outcome<Data> {
  data?: Data;
  error?: unknown;
  response: Response;
}

type Call<Data> = (api: Client<paths>) => Promise<Outcome<Data>>;

/** Makes a call and returns its result, or throws a {@link RequestError}. */
export async function request<Data>(call: Call<Data>, timeoutMs = REQUEST_TIMEOUT_MS) {
  let outcome = await attempt(call, timeoutMs);
  if (outcome.response.status === 403 && (await renewSession())) {
    outcome = await attempt(call, timeoutMs);
  }
  const { data, error, response } = outcome;
  if (response.ok) return data as Data;
  const detail = (error as { detail?: string } | undefined)?.detail;
  throw new RequestError(detail ?? `The station answered ${response.status}.`, response.status);
}

async function attempt<Data>(call: Call<Data>, timeoutMs: number) {
  try {
    return await call(clientFor({ baseUrl: activeOrigin.peek(), ...credentials() }, timeoutMs));
  } catch {
    throw new RequestError("The station did not answer.");
  }
}

function clientFor(options: ClientOptions, timeoutMs = REQUEST_TIMEOUT_MS) {
  const fetchWithTimeout = (sent: Request) =>
    fetch(sent, { signal: AbortSignal.timeout(timeoutMs) });
  return createClient<paths>({ ...options, fetch: fetchWithTimeout });
}

/**
 * Asks who the cookie stands for, which also keeps it from expiring. True if the answer is a new
 * session, as it is after signing in from another tab.
 */
export async function renewSession(): Promise<boolean> {
  const before = session.peek();
  if (!before) return false;
  const answer = await clientFor({ baseUrl: location.origin })
    .GET("/api/v1/session")
    .catch(() => null);
  if (!answer?.data || session.peek() !== before) return false;
  session.value = answer.data;
  return answer.data.csrf !== before.csrf;
}

/** What went wrong, for display. */
export function reasonOf(error: unknown): string {
  const reason = error instanceof Error ? error.message : String(error);
  return reason.charAt(0).toUpperCase() + reason.slice(1);
}
