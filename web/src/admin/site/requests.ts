/** What the site's pages ask of the station. */

import { RequestError, request } from "../../api/client";
import type { paths } from "../../api/schema";
import type { Site } from "../../live/site";

/** Longer than the usual timeout, because a large site may have to cross a slow network. */
const SITE_TIMEOUT_MS = 60_000;
const PART_BYTES = 2 << 20;
const MAX_RECORDING_BYTES = 1 << 30;

export type TrafficQuery = NonNullable<
  paths["/api/v1/site/preview"]["post"]["parameters"]["query"]
>;

export interface CheckedSite {
  map: Site;
  remarks: string[];
  text?: string | null;
}

/** Sends a file as it is. The station works out its encoding. */
const asBody = (file: Blob | string) => ({ body: {} as never, bodySerializer: () => file });

function orNone(error: unknown) {
  if (error instanceof RequestError && error.status === 404) return null;
  throw error;
}

export const fetchSiteText = () =>
  request((api) => api.GET("/api/v1/site/file", { parseAs: "text" }), SITE_TIMEOUT_MS);

export async function checkSite(file: Blob | string) {
  const options = { ...asBody(file), params: { query: { text: typeof file !== "string" } } };
  const checked = await request((api) => api.POST("/api/v1/site/check", options), SITE_TIMEOUT_MS);
  return checked as unknown as CheckedSite;
}

export const loadSite = (text: string) =>
  request((api) => api.PUT("/api/v1/site", asBody(text)), SITE_TIMEOUT_MS);

export const fetchUndo = () => request((api) => api.GET("/api/v1/site/undo")).catch(orNone);

export const undoSite = () => request((api) => api.POST("/api/v1/site/undo"), SITE_TIMEOUT_MS);

export async function uploadRecording(file: File, onProgress: (share: number) => void) {
  if (file.size === 0) throw new Error(`${file.name} is empty.`);
  if (file.size > MAX_RECORDING_BYTES) {
    throw new Error("A recording may be at most 1 GiB. Gzip it, or use spanwatch site learn.");
  }
  for (let offset = 0; offset < file.size; offset += PART_BYTES) {
    onProgress(offset / file.size);
    const options = {
      ...asBody(file.slice(offset, offset + PART_BYTES)),
      params: { query: { offset } },
    };
    await request((api) => api.PUT("/api/v1/site/recording", options), SITE_TIMEOUT_MS);
  }
}

export const removeRecording = () => request((api) => api.DELETE("/api/v1/site/recording"));

export const startPreview = (text: string, query: TrafficQuery) =>
  request(
    (api) => api.POST("/api/v1/site/preview", { ...asBody(text), params: { query } }),
    SITE_TIMEOUT_MS,
  );

export const startLearning = (
  text: string,
  query: TrafficQuery & { needless_per_100_crossings?: number },
) =>
  request(
    (api) => api.POST("/api/v1/site/learn", { ...asBody(text), params: { query } }),
    SITE_TIMEOUT_MS,
  );

export const fetchLearnedText = () =>
  request((api) => api.GET("/api/v1/site/job/file", { parseAs: "text" }), SITE_TIMEOUT_MS);

export const fetchJob = () => request((api) => api.GET("/api/v1/site/job")).catch(orNone);

export const stopJob = () => request((api) => api.DELETE("/api/v1/site/job"));
