//! A site in words, so that its author can see that it was read as meant.

use std::fmt;

use units::{MILE_M, Position};

use crate::{Bridge, Exemption, Site};

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Position { lat, lon } = self.centre();
        let north_south = if lat < 0.0 { 'S' } else { 'N' };
        let east_west = if lon < 0.0 { 'W' } else { 'E' };
        writeln!(
            f,
            "{}, at {:.4} {north_south} {:.4} {east_west}",
            self.name,
            lat.abs(),
            lon.abs()
        )?;
        self.bridges.iter().try_for_each(|bridge| describe(bridge, f))?;
        for radar in &self.radars {
            let (_, off_m) = self.nearest_bridge(radar.point);
            writeln!(f, "Radar: {}, {off_m:.0} m from a bridge", radar.name)?;
        }
        if !self.masks.is_empty() {
            writeln!(f, "Masks: {}", self.masks.len())?;
        }
        write!(
            f,
            "Lanes: {}. Berths: {}. Entrances: {}.",
            self.lanes.len(),
            self.berths.len(),
            self.entrances.len(),
        )
    }
}

fn describe(bridge: &Bridge, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    writeln!(
        f,
        "Bridge: {}, {:.2} miles long; zone {} m, warning time {} s",
        bridge.name,
        bridge.deck().length_m() / MILE_M,
        bridge.warning_distance_m,
        bridge.warning_time_s,
    )?;
    for passage in &bridge.passages {
        let (mile, width_m) = (passage.opening.middle_m() / MILE_M, passage.opening.length_m());
        let high = passage.clearance_m.map(|m| format!(", {m:.1} m high")).unwrap_or_default();
        writeln!(f, "  Passage: {}, at mile {mile:.2}, {width_m:.0} m wide{high}", passage.name)?;
    }
    if bridge.learned_as.is_some() {
        writeln!(f, "  Its traffic is learned.")?;
    }
    let Exemption { kinds, under_m } = &bridge.exemption;
    let kinds: Vec<String> = kinds.iter().map(|kind| format!("{kind:?}")).collect();
    match (kinds.join(", ").as_str(), under_m) {
        ("", None) => Ok(()),
        ("", Some(under_m)) => writeln!(f, "  Exempt: any vessel under {under_m} m"),
        (kinds, Some(under_m)) => writeln!(f, "  Exempt: {kinds}, if under {under_m} m"),
        (kinds, None) => writeln!(f, "  Exempt: {kinds}"),
    }
}
