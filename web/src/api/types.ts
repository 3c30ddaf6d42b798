/** Short names for the shapes in `schema.d.ts`, which `npm run types` generates from the API. */

import type { components } from "./schema";

type Schemas = components["schemas"];

export type Alert = Schemas["Alert"];
export type AlertPlace = Schemas["AlertPlace"];
export type AlertState = Schemas["AlertState"];
export type Cause = Schemas["Cause"];
export type Dispatch = Schemas["Dispatch"];
export type DispatchStatus = Schemas["DispatchStatus"];
export type EventKind = Schemas["EventKind"];
export type HoldPoint = Schemas["HoldPoint"];
export type Impact = Schemas["Impact"];
export type Incident = Schemas["Incident"];
export type KlaxonState = Schemas["KlaxonState"];
export type Learning = Schemas["LearningSummary"];
export type LiveMessage = Schemas["Picture"];
export type LogEvent = Schemas["Event"];
export type Outline = Schemas["Outline"];
export type Priority = Schemas["Priority"];
export type RoadSignal = Schemas["Signal"];
export type Role = Schemas["Role"];
export type Session = Schemas["Session"];
export type SiteJob = Schemas["SiteJob"];
export type SitePreview = Schemas["SitePreview"];
export type Source = Schemas["Source"];
export type Status = Schemas["Status"];
export type Step = Schemas["Step"];
export type Tow = Schemas["Tow"];
export type TrackPoint = Schemas["TrackPoint"];
export type Tug = Schemas["Tug"];
export type User = Schemas["User"];
export type Vessel = Schemas["Vessel"];

/** One page of a list. */
export interface Page<Item> {
  items: Item[];
  next?: string | null;
}
