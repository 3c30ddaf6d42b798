//! The options of `audio://`.

use std::time::Duration;

use crate::control_line::Line;
use crate::spec::{BadSpec, Parts};
use crate::switch::SwitchSpec;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::radio) struct AudioSpec {
    pub(super) input: String,
    pub(super) output: String,
    pub(super) rate_hz: u32,
    /// What the modulator's samples are multiplied by.
    pub(super) gain: f32,
    /// `None` for VOX.
    pub(super) ptt: Option<SwitchSpec>,
    pub(super) carrier_sense: bool,
    pub(super) limit: Duration,
}

impl AudioSpec {
    pub(in crate::radio) fn read(parts: &mut Parts) -> Result<Self, BadSpec> {
        const MODULATOR_PERCENT: f32 = 50.0;

        let input = if parts.target.is_empty() { "default".into() } else { parts.target.clone() };
        Ok(Self {
            output: parts.text("output").unwrap_or_else(|| input.clone()),
            input,
            rate_hz: parts.number("rate_hz", modem::SAMPLE_RATES_HZ)?.unwrap_or(48_000),
            gain: parts
                .number("level", 1.0..=100.0)?
                .map_or(1.0, |level| level / MODULATOR_PERCENT),
            ptt: ptt(parts)?,
            carrier_sense: match parts.text("carrier_sense").as_deref() {
                None | Some("on") => true,
                Some("off") => false,
                Some(_) => return Err(BadSpec("option `carrier_sense` must be on or off".into())),
            },
            limit: Duration::from_secs(parts.number("limit_s", 2..=60)?.unwrap_or(10)),
        })
    }
}

fn ptt(parts: &mut Parts) -> Result<Option<SwitchSpec>, BadSpec> {
    let method = parts.text("ptt").unwrap_or_else(|| "vox".into());
    match (Line::named(&method), parts.text("ptt_port")) {
        (Some(line), Some(port)) => Ok(Some(SwitchSpec::new(port, line))),
        (None, None) if method.eq_ignore_ascii_case("vox") => Ok(None),
        _ => Err(BadSpec(
            "push-to-talk is `ptt=vox`, or `ptt=rts` or `ptt=dtr` with `ptt_port=` a serial port"
                .into(),
        )),
    }
}
