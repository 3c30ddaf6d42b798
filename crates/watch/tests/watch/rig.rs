//! A watch with a clock, and vessels to sail past it.

use std::sync::Arc;
use std::time::Duration;

use units::{KNOT_MPS, MILE_M, Moment, Position};
use watch::*;

const SOUTH_END: Position = Position { lat: 30.02166, lon: -90.15401 };
const NORTH_END: Position = Position { lat: 30.36382, lon: -90.09426 };

/// Courses square to the Causeway, and along it.
pub(crate) const WEST: f64 = 278.6;
pub(crate) const EAST: f64 = 98.6;
pub(crate) const NORTH: f64 = 8.6;
/// The mile of the South Channel's middle.
pub(crate) const CHANNEL: f64 = 8.0;

/// The place `east_m` off the Causeway, abeam of a mile.
pub(crate) fn off(mile: f64, east_m: f64) -> Position {
    let (_, bearing) = SOUTH_END.range_and_bearing(NORTH_END);
    SOUTH_END.travel(bearing, mile * MILE_M).travel(EAST, east_m)
}

pub(crate) struct Rig {
    pub(crate) watch: Watch,
    pub(crate) now: Moment,
    pub(crate) records: Vec<Record>,
    pub(crate) requests: Vec<Request>,
    pub(crate) source: Source,
}

impl Rig {
    pub(crate) fn new() -> Self {
        Self::with(Site::causeway(), Settings::default())
    }

    pub(crate) fn with(site: Site, settings: Settings) -> Self {
        let now = Moment::from_millis(1_780_000_000_000);
        let watch = Watch::new(Arc::new(site), settings, 7, 1, now);
        Self { watch, now, records: Vec::new(), requests: Vec::new(), source: Source::Gps }
    }

    /// Tug 37, just inside the zone and heading in at five knots, and its alarm.
    pub(crate) fn alarmed() -> (Self, Alert) {
        let mut rig = Self::new();
        rig.tug("37");
        rig.sail("37", off(12.0, 2300.0), WEST, 5.0, 20);
        let alert = rig.only_alert();
        (rig, alert)
    }

    pub(crate) fn drain(&mut self) {
        self.records.extend(std::iter::from_fn(|| self.watch.poll_record()));
        self.requests.extend(std::iter::from_fn(|| self.watch.poll_request()).map(|(_, r)| r));
    }

    pub(crate) fn wait(&mut self, seconds: u64) {
        let end = self.now + Duration::from_secs(seconds);
        while let Some(due) = self.watch.poll_timeout().filter(|&due| due <= end) {
            self.watch.handle_timeout(due);
        }
        self.now = end;
        self.drain();
    }

    pub(crate) fn tug(&mut self, id: &str) {
        self.watch.handle_tug(self.now, &id.into());
    }

    pub(crate) fn report(&self, id: &str, position: Position) -> Report {
        Report::satellite(id.into(), self.now, self.source, position)
    }

    pub(crate) fn send(&mut self, report: Report) -> Result<(), SetAside> {
        let result = self.watch.handle_report(self.now, report);
        self.drain();
        result
    }

    pub(crate) fn fix(&mut self, id: &str, position: Position) -> Result<(), SetAside> {
        self.send(self.report(id, position))
    }

    /// A fix every 10 s along a straight course. Returns where the next would be.
    pub(crate) fn sail(
        &mut self,
        id: &str,
        from: Position,
        course: f64,
        knots: f64,
        seconds: u64,
    ) -> Position {
        (0..seconds / 10).fold(from, |at, _| {
            self.fix(id, at).ok();
            self.wait(10);
            at.travel(course, knots * KNOT_MPS * 10.0)
        })
    }

    /// Carries on from a vessel's last fix.
    pub(crate) fn steer(&mut self, id: &str, course: f64, knots: f64, seconds: u64) {
        let vessel = self.vessel(id);
        let last = Position { lat: vessel.lat.unwrap(), lon: vessel.lon.unwrap() };
        self.sail(id, last.travel(course, knots * KNOT_MPS * 10.0), course, knots, seconds);
    }

    pub(crate) fn command(&mut self, command: Command) -> Result<Reply, Refusal> {
        let reply = self.watch.handle_command(self.now, "operator", command);
        self.drain();
        reply
    }

    pub(crate) fn cancel(&mut self, alert: &Alert) {
        self.command(Command::Cancel { alert: alert.id, reason: "Turned away".into() }).unwrap();
    }

    pub(crate) fn vessel(&self, id: &str) -> Vessel {
        self.watch.vessel(&id.into()).unwrap()
    }

    #[track_caller]
    pub(crate) fn only_alert(&self) -> Alert {
        let mut alerts = self.watch.alerts();
        assert_eq!(alerts.len(), 1, "{alerts:#?}");
        alerts.remove(0)
    }

    pub(crate) fn events(&self, kind: EventKind) -> Vec<&Event> {
        let events = self.records.iter().filter_map(|record| match record {
            Record::Event(event) => Some(&**event),
            _ => None,
        });
        events.filter(|event| event.kind == kind).collect()
    }

    /// The priority and cause of each raising and escalation for a vessel, in order.
    pub(crate) fn soundings(&self) -> Vec<(Priority, Cause)> {
        let mut events =
            [EventKind::AlertRaised, EventKind::AlertEscalated].map(|k| self.events(k)).concat();
        events.retain(|event| event.vessel.is_some());
        events.sort_by_key(|event| event.id);
        events.iter().map(|event| (event.priority.unwrap(), event.cause.unwrap())).collect()
    }

    pub(crate) fn stored(&self) -> Vec<&TrackPoint> {
        let points = self.records.iter().filter_map(|record| match record {
            Record::Position(point) => Some(point),
            _ => None,
        });
        points.collect()
    }
}
