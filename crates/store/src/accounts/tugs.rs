//! Tugs, with the keys that they sign their messages with.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use sqlx::types::Json;
use sqlx::{FromRow, Row, postgres::PgRow};
use utoipa::ToSchema;
use watch::{Description, Particulars, Tow, VesselKind};

use super::{AccountError, Result, checked_name, notices};
use crate::Store;

const MAX_MMSI: u32 = 999_999_999;

/// Room for the longest tow, while a length in millimetres is still caught.
const MAX_HULL_M: f64 = 1000.0;
const MAX_TOW_BEAM_M: f64 = 120.0;
const MAX_AIR_DRAFT_M: f64 = 250.0;

/// A tug that the station knows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Tug {
    /// The number by which it is polled and shown.
    #[schema(example = 37)]
    pub number: u32,
    /// Its key.
    #[serde(skip)]
    pub key: Vec<u8>,
    /// Its name and size.
    #[serde(flatten)]
    pub details: TugDetails,
    /// Its call sign, tow and height.
    #[serde(flatten)]
    pub extras: TugExtras,
    /// When it was added.
    pub created_at: DateTime<Utc>,
}

/// What an admin may say of a tug.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct TugDetails {
    /// Its name.
    pub name: Option<String>,
    /// Its AIS identity, so that its AIS reports join its own in one track.
    pub mmsi: Option<u32>,
    /// Its length overall, with any tow that is not given apart.
    pub length_m: Option<f64>,
    /// Its beam, likewise.
    pub beam_m: Option<f64>,
}

/// What else an admin may say of a tug.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct TugExtras {
    /// Its call sign.
    pub call_sign: Option<String>,
    /// The barges that it has with it.
    pub tow: Option<Tow>,
    /// The height above the water of its highest point, or its load's.
    pub air_draft_m: Option<f64>,
}

impl Tug {
    /// What the watch is to know of it.
    pub fn description(&self) -> Description {
        let TugDetails { name, mmsi, length_m, beam_m } = self.details.clone();
        let kind = Some(VesselKind::Tug);
        let mut description = Description::from(Particulars { name, mmsi, kind, length_m, beam_m });
        (description.call_sign, description.tow) = (self.extras.call_sign.clone(), self.extras.tow);
        description.air_draft_m = self.extras.air_draft_m;
        description
    }
}

fn checked_text(text: Option<String>) -> Result<Option<String>> {
    let text = text.as_deref().filter(|text| !text.trim().is_empty());
    Ok(text.map(checked_name).transpose()?.map(str::to_owned))
}

fn check_size(what: &str, size_m: Option<f64>, most_m: f64) -> Result<()> {
    match size_m.is_none_or(|size_m| size_m > 0.0 && size_m <= most_m) {
        true => Ok(()),
        false => Err(AccountError::Invalid(format!("{what} is above 0 and at most {most_m} m"))),
    }
}

impl TugExtras {
    fn checked(self) -> Result<Self> {
        check_size("a tow's length", self.tow.map(|tow| tow.length_m), MAX_HULL_M)?;
        check_size("a tow's beam", self.tow.map(|tow| tow.beam_m), MAX_TOW_BEAM_M)?;
        check_size("an air draft", self.air_draft_m, MAX_AIR_DRAFT_M)?;
        Ok(Self { call_sign: checked_text(self.call_sign)?, ..self })
    }
}

impl TugDetails {
    fn checked(mut self) -> Result<Self> {
        self.name = checked_text(self.name)?;
        if self.mmsi.is_some_and(|mmsi| !(1..=MAX_MMSI).contains(&mmsi)) {
            return Err(AccountError::Invalid(format!("an MMSI is from 1 to {MAX_MMSI}")));
        }
        check_size("a length or a beam", self.length_m, MAX_HULL_M)?;
        check_size("a length or a beam", self.beam_m, MAX_HULL_M)?;
        Ok(self)
    }
}

impl FromRow<'_, PgRow> for Tug {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        Ok(Self {
            number: row.try_get::<i32, _>("number")?.cast_unsigned(),
            key: row.try_get("key")?,
            details: TugDetails {
                name: row.try_get("name")?,
                mmsi: row.try_get::<Option<i32>, _>("mmsi")?.map(i32::cast_unsigned),
                length_m: row.try_get("length_m")?,
                beam_m: row.try_get("beam_m")?,
            },
            extras: TugExtras {
                call_sign: row.try_get("call_sign")?,
                tow: row.try_get::<Option<Json<Tow>>, _>("tow")?.map(|tow| tow.0),
                air_draft_m: row.try_get("air_draft_m")?,
            },
            created_at: row.try_get("created_at")?,
        })
    }
}

fn not_found(number: u32) -> AccountError {
    AccountError::NotFound(format!("there is no tug {number}"))
}

/// Names the value that another tug already has, where that is why a statement failed.
fn explain_conflict(error: sqlx::Error, number: u32) -> AccountError {
    match error.as_database_error().and_then(|error| error.constraint()) {
        Some("tugs_pkey") => AccountError::Taken(format!("there is already a tug {number}")),
        Some("tugs_mmsi_key") => AccountError::Taken("another tug has that MMSI".into()),
        _ => error.into(),
    }
}

impl Store {
    /// Every tug, by number.
    pub async fn tugs(&self) -> crate::Result<Vec<Tug>> {
        Ok(sqlx::query_as("SELECT * FROM tugs ORDER BY number").fetch_all(&self.pool).await?)
    }

    /// Adds a tug.
    pub async fn register_tug(
        &self,
        actor: &str,
        number: u32,
        key: &[u8],
        details: TugDetails,
        extras: TugExtras,
    ) -> Result<Tug> {
        let (details, extras) = (details.checked()?, extras.checked()?);
        let mut change = self.pool.begin().await?;
        let tug = sqlx::query_as(
            "INSERT INTO tugs (number, key, name, mmsi, length_m, beam_m, call_sign, tow, air_draft_m)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) RETURNING *",
        )
        .bind(i64::from(number))
        .bind(key)
        .bind(details.name)
        .bind(details.mmsi.map(i64::from))
        .bind(details.length_m)
        .bind(details.beam_m)
        .bind(extras.call_sign)
        .bind(extras.tow.map(Json))
        .bind(extras.air_draft_m)
        .fetch_one(&mut *change)
        .await
        .map_err(|error| explain_conflict(error, number))?;
        notices::commit(change, actor, Some(number), format!("Tug {number} added")).await?;
        Ok(tug)
    }

    /// Changes a tug's details by `edit`, with nobody else's change in between.
    pub async fn amend_tug(
        &self,
        actor: &str,
        number: u32,
        edit: impl FnOnce(&mut TugDetails, &mut TugExtras),
    ) -> Result<Tug> {
        let mut change = self.pool.begin().await?;
        let mut tug: Tug = sqlx::query_as("SELECT * FROM tugs WHERE number = $1 FOR UPDATE")
            .bind(i64::from(number))
            .fetch_optional(&mut *change)
            .await?
            .ok_or_else(|| not_found(number))?;
        edit(&mut tug.details, &mut tug.extras);
        (tug.details, tug.extras) = (tug.details.checked()?, tug.extras.checked()?);
        sqlx::query(
            "UPDATE tugs SET name = $2, mmsi = $3, length_m = $4, beam_m = $5,
                call_sign = $6, tow = $7, air_draft_m = $8 WHERE number = $1",
        )
        .bind(i64::from(number))
        .bind(&tug.details.name)
        .bind(tug.details.mmsi.map(i64::from))
        .bind(tug.details.length_m)
        .bind(tug.details.beam_m)
        .bind(&tug.extras.call_sign)
        .bind(tug.extras.tow.map(Json))
        .bind(tug.extras.air_draft_m)
        .execute(&mut *change)
        .await
        .map_err(|error| explain_conflict(error, number))?;
        let message = format!("Details of tug {number} changed");
        notices::commit(change, actor, Some(number), message).await?;
        Ok(tug)
    }

    /// Replaces a tug's key. The tug is not heard again until it has the new one.
    pub async fn rekey_tug(&self, actor: &str, number: u32, key: &[u8]) -> Result<Tug> {
        let mut change = self.pool.begin().await?;
        let tug = sqlx::query_as("UPDATE tugs SET key = $2 WHERE number = $1 RETURNING *")
            .bind(i64::from(number))
            .bind(key)
            .fetch_optional(&mut *change)
            .await?
            .ok_or_else(|| not_found(number))?;
        let message = format!("Tug {number} given a new key");
        notices::commit(change, actor, Some(number), message).await?;
        Ok(tug)
    }

    /// Removes a tug and its key. Its positions and events stay.
    pub async fn remove_tug(&self, actor: &str, number: u32) -> Result<()> {
        let mut change = self.pool.begin().await?;
        sqlx::query("DELETE FROM tugs WHERE number = $1 RETURNING number")
            .bind(i64::from(number))
            .fetch_optional(&mut *change)
            .await?
            .ok_or_else(|| not_found(number))?;
        notices::commit(change, actor, Some(number), format!("Tug {number} removed")).await
    }
}
