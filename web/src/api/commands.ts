/** What operators and officers ask of the watch. The result comes back on the live link. */

import { request } from "./client";
import type { DispatchStatus } from "./types";

/** The longest reason or note that the station takes. */
export const MAX_TEXT_CHARS = 2000;

const byId = (id: string) => ({ params: { path: { id } } });

export const acknowledge = (alert: string) =>
  request((api) => api.POST("/api/v1/alerts/{id}/acknowledge", byId(alert)));

export const silence = (alert: string) =>
  request((api) => api.POST("/api/v1/alerts/{id}/silence", byId(alert)));

export const hail = (alert: string, answered: boolean) =>
  request((api) => api.POST("/api/v1/alerts/{id}/hail", { ...byId(alert), body: { answered } }));

export const respond = (alert: string) =>
  request((api) => api.POST("/api/v1/alerts/{id}/respond", byId(alert)));

export const cancel = (alert: string, reason: string) =>
  request((api) => api.POST("/api/v1/alerts/{id}/cancel", { ...byId(alert), body: { reason } }));

export const orderKlaxon = (vessel: string, on: boolean) =>
  request((api) => api.POST("/api/v1/vessels/{id}/klaxon", { ...byId(vessel), body: { on } }));

export const poll = (vessel: string) =>
  request((api) => api.POST("/api/v1/vessels/{id}/poll", byId(vessel)));

export const checkIn = (vessel: string) =>
  request((api) => api.POST("/api/v1/vessels/{id}/check-in", { ...byId(vessel), body: {} }));

export const identify = (
  vessel: string,
  body: { name?: string; length_m: number | null; beam_m: number | null },
) => request((api) => api.POST("/api/v1/vessels/{id}/identify", { ...byId(vessel), body }));

export const giveAirDraft = (vessel: string, air_draft_m: number) =>
  request((api) =>
    api.POST("/api/v1/vessels/{id}/check-in", { ...byId(vessel), body: { air_draft_m } }),
  );

export const setWaterLevel = (level_m: number, valid_s: number) =>
  request((api) => api.PUT("/api/v1/water-level", { body: { level_m, valid_s } }));

export const withdraw = (vessel: string, reason?: string) =>
  request((api) =>
    api.POST("/api/v1/vessels/{id}/withdraw", { ...byId(vessel), body: { reason } }),
  );

/** A duration of zero ends a permit. */
export const permit = (vessel: string, duration_s: number, reason?: string) =>
  request((api) =>
    api.POST("/api/v1/vessels/{id}/permit", { ...byId(vessel), body: { duration_s, reason } }),
  );

export const addNote = (body: { text: string; vessel?: string; alert?: string }) =>
  request((api) => api.POST("/api/v1/notes", { body }));

export const reportProgress = (dispatch: string, status: DispatchStatus) =>
  request((api) =>
    api.POST("/api/v1/dispatches/{id}/status", { ...byId(dispatch), body: { status } }),
  );

export const stopTraffic = (alert: string) =>
  request((api) => api.POST("/api/v1/alerts/{id}/stop-traffic", byId(alert)));

const byName = (name: string) => ({ params: { path: { name } } });

/** While an alarm stands, turning one off needs a reason. */
export const setSignal = (name: string, on: boolean, reason?: string) =>
  request((api) => api.POST("/api/v1/signals/{name}", { ...byName(name), body: { on, reason } }));

export const testSignal = (name: string) =>
  request((api) => api.POST("/api/v1/signals/{name}/test", byName(name)));
