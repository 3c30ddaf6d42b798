//! From features to a site whose parts fit together.

use geo::{BooleanOps, Geometry, LineString, MapCoords, MultiPolygon};
use geometry::{Deck, Plane, Region, Stretch, Structure, Xy};
use units::Position;

use crate::feature::{Feature, Kind, Properties};
use crate::read::{self, File};
use crate::shape::{self, buffer, coord, region, xy};
use crate::{Bridge, Exemption, Passage, Procedure, Radar, Site, SiteError, Tiles, map};

/// The site file of the Lake Pontchartrain Causeway. Survey it before real use.
pub const CAUSEWAY: &str = include_str!("../../../sites/pontchartrain.geojson");

/// The plane is true this far from the middle of the bridges.
const MAX_RADIUS_M: f64 = 300_000.0;
/// How far the middle of a passage may be from its bridge's line.
const PASSAGE_TOLERANCE_M: f64 = 100.0;
/// Without an `area`, the watch reaches as far as a vessel this fast goes in the warning time.
const DEFAULT_AREA_SPEED_MPS: f64 = 15.0;

/// How far from a bridge the watch reaches when the site does not say.
pub(crate) fn default_reach_m(warning_distance_m: f64, warning_time_s: f64) -> f64 {
    (DEFAULT_AREA_SPEED_MPS * warning_time_s).max(3.0 * warning_distance_m)
}

impl Site {
    /// Reads a site from GeoJSON.
    pub fn parse(text: &str) -> Result<Self, SiteError> {
        site(read::file(text)?, fingerprint(text))
    }

    /// The Lake Pontchartrain Causeway.
    pub fn causeway() -> Self {
        Self::parse(CAUSEWAY).expect("the built-in site is valid, as a test shows")
    }
}

/// FNV-1a, which unlike the standard library's hash is the same in every release.
fn fingerprint(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

fn site(file: File, fingerprint: u32) -> Result<Site, SiteError> {
    let bridges = || file.features.iter().filter(|feature| feature.kind == Kind::Bridge);
    let mut parts = Parts::on(Plane::amid(bridges().flat_map(Feature::positions)));

    // Passages need their bridges, and lanes their passages, so features are added in three rounds.
    // A round with problems is the last, so that one mistake is not reported again for all that
    // depends on it.
    use Kind::{Area, Berth, Entrance, Lane, Mask};
    for round in
        [&[Kind::Bridge][..], &[Kind::Passage], &[Lane, Berth, Area, Entrance, Kind::Radar, Mask]]
    {
        let features = file.features.iter().filter(|feature| round.contains(&feature.kind));
        let problems: Vec<String> = features
            .filter_map(|feature| Some(format!("{feature}: {}", parts.add(feature).err()?)))
            .collect();
        if !problems.is_empty() {
            return Err(SiteError { problems });
        }
    }

    // QGIS keeps a feature's properties but drops the collection's, so a bridge may carry these.
    let setting_sources: Vec<&Properties> =
        std::iter::once(&file.members).chain(bridges().map(|bridge| &bridge.properties)).collect();
    let setting =
        |key: &str| setting_sources.iter().find_map(|at| at.text(key).transpose()).transpose();
    let usual = Procedure::default();
    let procedure = Procedure {
        hail: setting("hail")?.unwrap_or(usual.hail),
        respond: setting("respond")?.unwrap_or(usual.respond),
        cancel: setting("cancel")?.unwrap_or(usual.cancel),
    };
    let attribution = setting("tile_attribution")?;
    let tiles = setting("tile_url")?.map(|url| tiles(url, attribution)).transpose()?;

    let (zones, watched) = parts.draw_zones();
    let mut site = Site {
        name: file.members.text("name")?.unwrap_or_else(|| parts.bridges[0].name.to_string()),
        attribution: setting("attribution")?,
        drawing: file.features.iter().map(map::plain_feature).collect(),
        remarks: parts.remarks(),
        plane: parts.plane,
        bridges: parts.bridges,
        lanes: parts.lanes,
        berths: parts.berths,
        entrances: parts.entrances,
        radars: parts.radars,
        masks: parts.masks,
        zones,
        watched,
        fingerprint,
        procedure,
        tiles,
        traffic: None,
    };
    if let Some(traffic) = file.traffic {
        site = site.with_traffic(traffic);
    }
    if site.traffic.is_some() || file.features.iter().any(|feature| feature.properties.is_learned())
    {
        let unlearned = site.bridges.iter().filter(|bridge| bridge.learned_as.is_none());
        site.remarks.extend(unlearned.map(|Bridge { name, .. }| {
            format!(
                "Nothing is learned of how {name} is approached, so the unlearned rules apply. It had \
                 too little traffic, or has been redrawn, or the file has lost its `traffic`. Any \
                 learned lanes and berths still mute its zone: learn again, or remove them."
            )
        }));
    }
    Ok(site)
}

fn tiles(url: String, attribution: Option<String>) -> Result<Tiles, String> {
    let plain = |c: char| c.is_ascii_graphic() && !"\"'<>;,".contains(c);
    let web = url.starts_with("https://") || url.starts_with("http://");
    if web && url.chars().all(plain) && ["{z}", "{x}", "y}"].iter().all(|part| url.contains(part)) {
        Ok(Tiles { url, attribution })
    } else {
        Err(format!("`tile_url` is {url:?}; it must look like https://HOST/{{z}}/{{x}}/{{y}}.png"))
    }
}

struct Parts {
    plane: Plane,
    bridges: Vec<Bridge>,
    /// One for each bridge.
    lines: Vec<LineString>,
    lanes: Vec<Region>,
    berths: Vec<Region>,
    /// The lanes and berths again, to be cut out of the zones.
    allowed: Vec<MultiPolygon>,
    areas: Vec<MultiPolygon>,
    entrances: Vec<(String, Xy)>,
    radars: Vec<Radar>,
    masks: Vec<Region>,
}

impl Parts {
    fn on(plane: Plane) -> Self {
        Self {
            plane,
            bridges: Vec::new(),
            lines: Vec::new(),
            lanes: Vec::new(),
            berths: Vec::new(),
            allowed: Vec::new(),
            areas: Vec::new(),
            entrances: Vec::new(),
            radars: Vec::new(),
            masks: Vec::new(),
        }
    }

    fn add(&mut self, feature: &Feature) -> Result<(), String> {
        match (feature.kind, self.project(feature)?) {
            (Kind::Bridge, Geometry::LineString(line)) => self.add_bridge(feature, line)?,
            (Kind::Passage, Geometry::LineString(line)) => self.add_passage(feature, &line)?,
            (Kind::Lane, Geometry::MultiPolygon(shape)) => {
                let lane = self.add_allowed(shape)?;
                self.add_lane(feature, lane)?;
            }
            (Kind::Berth, Geometry::MultiPolygon(shape)) => {
                let berth = self.add_allowed(shape)?;
                self.berths.push(berth);
            }
            (Kind::Area, Geometry::MultiPolygon(shape)) => self.areas.push(shape::checked(shape)?),
            (Kind::Entrance, Geometry::Point(point)) => {
                self.entrances.push((feature.name(), xy(point.0)));
            }
            (Kind::Radar, Geometry::Point(point)) => self.add_radar(feature, xy(point.0))?,
            (Kind::Mask, Geometry::MultiPolygon(shape)) => {
                self.masks.push(region(&shape::checked(shape)?));
            }
            (Kind::Bridge | Kind::Passage, _) => return Err("it must be a LineString".into()),
            (Kind::Entrance | Kind::Radar, _) => return Err("it must be a Point".into()),
            _ => return Err("it must be a Polygon".into()),
        }
        Ok(())
    }

    fn add_radar(&mut self, feature: &Feature, point: Xy) -> Result<(), String> {
        let name = feature.name();
        if self.radars.iter().any(|radar| radar.is_called(&name)) {
            return Err("another radar has the same name".into());
        }
        self.radars.push(Radar { name: name.into(), position: self.plane.position(point), point });
        Ok(())
    }

    /// Checks a lane or a berth, and keeps its shape to be cut out of the zones.
    fn add_allowed(&mut self, shape: MultiPolygon) -> Result<Region, String> {
        let shape = shape::checked(shape)?;
        let allowed = region(&shape);
        self.allowed.push(shape);
        Ok(allowed)
    }

    fn project(&self, feature: &Feature) -> Result<Geometry, String> {
        let near = |position| self.plane.project(position).norm() <= MAX_RADIUS_M;
        if let Some(Position { lat, lon }) = feature.positions().find(|&point| !near(point)) {
            let swapped = near(Position { lat: lon, lon: lat });
            return Err(format!(
                "the point [{lon}, {lat}] is more than {} km from the middle of the bridges{}",
                MAX_RADIUS_M / 1000.0,
                if swapped { "; its latitude and longitude look swapped" } else { "" },
            ));
        }
        Ok(feature
            .geometry
            .map_coords(|c| coord(self.plane.project(Position { lat: c.y, lon: c.x }))))
    }

    fn add_bridge(&mut self, feature: &Feature, line: LineString) -> Result<(), String> {
        let name = feature.name();
        if self.bridges.iter().any(|bridge| bridge.name == name) {
            return Err("another bridge has the same name".into());
        }
        let properties = &feature.properties;
        let required = |key, least, most| {
            properties.number(key, least, most)?.ok_or_else(|| format!("it has no `{key}`"))
        };
        let deck =
            Deck::new(line.coords().copied().map(xy)).ok_or("it needs two different points")?;
        self.bridges.push(Bridge {
            name: name.into(),
            structure: Structure::new(deck, []),
            warning_distance_m: required("warning_distance_m", 10.0, 50_000.0)?,
            warning_time_s: required("warning_time_s", 10.0, 7200.0)?,
            passages: Vec::new(),
            learned_as: None,
            zone: Region::new(Vec::new()),
            exemption: Exemption {
                kinds: properties.words("exempt_kinds")?,
                under_m: properties.number("exempt_under_m", 1.0, 500.0)?,
            },
        });
        self.lines.push(line);
        Ok(())
    }

    /// Twin spans side by side share an opening, so a passage opens every bridge that it lies on.
    fn add_passage(&mut self, feature: &Feature, line: &LineString) -> Result<(), String> {
        let [first, .., last] = line.0[..] else { return Err("it needs two points".into()) };
        let (first, last) = (xy(first), xy(last));
        let clearance_m = feature.clearance_m()?;
        let mut nearest_m = f64::INFINITY;
        for bridge in &mut self.bridges {
            let (a, b) = (bridge.deck().nearest(first), bridge.deck().nearest(last));
            let off_m = (a.point - first).norm().midpoint((b.point - last).norm());
            nearest_m = nearest_m.min(off_m);
            if off_m > PASSAGE_TOLERANCE_M {
                continue;
            }
            let opening = Stretch::new(a.along_m, b.along_m);
            if opening.length_m() < 1.0_f64.max((last - first).norm() / 2.0) {
                return Err(
                    "draw it along the bridge, from one side of the opening to the other".into()
                );
            }
            bridge.passages.push(Passage { name: feature.name(), opening, clearance_m });
        }
        if nearest_m > PASSAGE_TOLERANCE_M {
            return Err(format!(
                "it is {nearest_m:.0} m from the nearest bridge, and must lie on one"
            ));
        }
        Ok(())
    }

    fn add_lane(&mut self, feature: &Feature, lane: Region) -> Result<(), String> {
        if let Some(name) = feature.properties.text("passage")? {
            let same = |passage: &Passage| passage.name.to_lowercase() == name.to_lowercase();
            let named: Vec<_> = self.openings().filter(|(_, passage, _)| same(passage)).collect();
            if named.is_empty() {
                return Err(format!("its `passage` is {name:?}, and no passage has that name"));
            }
            if named.iter().all(|(.., middle)| lane.clearance_m(*middle) > PASSAGE_TOLERANCE_M) {
                return Err(format!("it does not reach its passage, {name:?}"));
            }
        }
        self.lanes.push(lane);
        Ok(())
    }

    /// Each passage, with its bridge and its middle.
    fn openings(&self) -> impl Iterator<Item = (&Bridge, &Passage, Xy)> {
        self.bridges.iter().flat_map(|bridge| {
            let middle = |passage: &Passage| bridge.deck().at(passage.opening.middle_m()).point;
            bridge.passages.iter().map(move |passage| (bridge, passage, middle(passage)))
        })
    }

    /// Gives each bridge its openings and its zone. Returns the zones, and all that is under watch.
    fn draw_zones(&mut self) -> (Vec<MultiPolygon>, Region) {
        let allowed = geo::unary_union(&self.allowed);
        let (mut zones, mut reaches) = (Vec::new(), Vec::new());
        for (bridge, line) in self.bridges.iter_mut().zip(&self.lines) {
            let openings = bridge.passages.iter().map(|passage| passage.opening);
            bridge.structure = Structure::new(bridge.deck().clone(), openings);
            let within = buffer(line, bridge.warning_distance_m);
            let zone = within.difference(&allowed);
            bridge.zone = region(&zone);
            zones.push(zone);
            reaches.push(if self.areas.is_empty() {
                buffer(line, default_reach_m(bridge.warning_distance_m, bridge.warning_time_s))
            } else {
                within
            });
        }
        let drawn = geo::unary_union(&self.areas).union(&allowed);
        (zones, region(&reaches.iter().fold(drawn, |all, reach| all.union(reach))))
    }

    fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        if self.areas.is_empty() {
            remarks.push("There is no `area`, so all water near the bridges is watched.".into());
        }
        let areas: Vec<Region> = self.areas.iter().map(region).collect();
        for (bridge, line) in self.bridges.iter().zip(&self.lines) {
            let in_area = |area: &Region| {
                line.lines().any(|span| !area.stretches(xy(span.start), xy(span.end)).is_empty())
            };
            let name = &bridge.name;
            if bridge.passages.is_empty() {
                remarks.push(format!("{name} has no passage, so every crossing is an alarm."));
            }
            if !areas.is_empty() && !areas.iter().any(in_area) {
                remarks.push(format!("{name} is outside every `area`: only its zone is watched."));
            }
        }
        for (_, Passage { name, .. }, middle) in self.openings() {
            if !self.lanes.iter().any(|lane| lane.contains(middle)) {
                remarks.push(format!("No lane runs through {name}, so using it raises an alarm."));
            }
        }
        remarks
    }
}
