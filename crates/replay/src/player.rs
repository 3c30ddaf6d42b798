//! Drives a station with entries in order of time.

use std::io;
use std::time::Duration;

use nmea::AisMessage;
use station::{Config, Station};
use units::Moment;
use watch::{Description, NavStatus, Observation, Record, Report, VesselId};

use crate::{Entry, Extras, Observer, Reading, Summary};

/// In a gap between entries, timers are fired one by one for this long, by when the watch has given
/// up every vessel. Any that fall due later are fired together at the end of the gap.
const LONGEST_GAP: Duration = Duration::from_secs(24 * 3600);

pub(crate) struct Player<'a, O> {
    station: Station,
    start: Moment,
    now: Moment,
    /// The least time between one firing of the timers and the next.
    timer_spacing: Duration,
    /// The earliest time at which they may next be fired.
    timers_from: Moment,
    summary: &'a mut Summary,
    observer: &'a mut O,
}

impl<'a, O: Observer> Player<'a, O> {
    pub(crate) fn new(
        mut config: Config,
        start: Moment,
        summary: &'a mut Summary,
        observer: &'a mut O,
    ) -> Self {
        config.watch.attended = false;
        let mut station = Station::new(config, start);
        station.skip_memories();
        Self {
            station,
            start,
            now: start,
            timer_spacing: Duration::ZERO,
            timers_from: start,
            summary,
            observer,
        }
    }

    /// Makes the timers fire together, no more often than `spacing`. Most of the work on a short
    /// track is dead reckoning after its last fix, and this saves most of that where the exact
    /// moment of an alert does not matter.
    pub(crate) fn space_timers(&mut self, spacing: Duration) {
        self.timer_spacing = spacing;
    }

    pub(crate) fn give(&mut self, extras: Extras) {
        extras.give_to(&mut self.station, self.now);
    }

    pub(crate) fn observer(&mut self) -> &mut O {
        self.observer
    }

    pub(crate) fn play(&mut self, entry: Entry) -> io::Result<()> {
        let Entry { time, vessel, reading, particulars, details } = entry;
        self.advance(time)?;
        // The description goes in before the fix, so that a vessel that is exempt or large is
        // judged as such from its first fix.
        let description = station::description(particulars, &details);
        if description != Description::default() {
            self.station.handle_description(time, &vessel, description);
        }
        match reading {
            Some(Reading::Fix { position, motion, source }) => {
                let report = Report { motion, ..Report::satellite(vessel, time, source, position) };
                let mut observation = Observation::from(report);
                observation.status = details.status.and_then(NavStatus::from_code);
                self.station.handle_observation(time, observation);
            }
            Some(Reading::Ais(report)) => {
                self.station.handle_ais_with(time, time, &AisMessage::Position(report), &details)
            }
            Some(Reading::Loran(reading)) => {
                self.station.handle_loran(time, time, vessel, &reading)
            }
            Some(Reading::Radar(plots)) => {
                let radar = Some(vessel.as_str()).filter(|name| !name.is_empty());
                self.station.handle_plots(time, time, radar, &plots);
            }
            None => {}
        }
        self.drain()
    }

    /// Says what a vessel is, at the present time.
    pub(crate) fn describe(&mut self, vessel: &VesselId, description: Description) {
        self.station.handle_description(self.now, vessel, description);
    }

    /// Plays a fix that is already solved, and has an error of its own.
    pub(crate) fn observe(&mut self, observation: Observation) -> io::Result<()> {
        self.advance(observation.report.time)?;
        self.station.handle_observation(self.now, observation);
        self.drain()
    }

    /// Completes the summary. No more timers are fired, because the end of a file does not mean
    /// that its vessels fell silent.
    pub(crate) fn finish(self) {
        let status = self.station.status(self.now);
        self.summary.period = Some((self.start, self.now));
        self.summary.accepted = status.reports_accepted;
        for (reason, count) in status.rejected {
            self.summary.count_set_aside(&reason.replace('_', " "), count);
        }
        for (station, count) in self.station.unchecked_starts() {
            let why = station.as_ref().map_or("two TDs cannot show a slip".into(), |station| {
                format!("the other TDs would not show a slip on {station}")
            });
            self.summary.notes.push(format!(
                "tracks that began unchecked, since {why}: {count}. Each is kilometres out if its receiver had already slipped"
            ));
        }
    }

    /// Fires the timers that fall due before `time`. One that is due exactly then waits, so that a
    /// report at that instant is not counted as overdue.
    pub(crate) fn advance(&mut self, time: Moment) -> io::Result<()> {
        let mut fired = None;
        let horizon = self.now + LONGEST_GAP;
        while let Some(due) = self
            .station
            .poll_timeout()
            .map(|due| due.max(self.timers_from))
            .filter(|&due| due < time)
        {
            let at = if due > horizon { time } else { due.max(self.now) };
            // Stop if time has not moved on since the last firing, or this would never end.
            if fired.replace(at) >= Some(at) {
                break;
            }
            self.station.handle_timeout(at);
            self.timers_from = at + self.timer_spacing;
            self.drain()?;
        }
        self.now = time;
        Ok(())
    }

    fn drain(&mut self) -> io::Result<()> {
        while let Some(record) = self.station.poll_record() {
            match &record {
                Record::Event(event) => self.summary.count_event(event),
                Record::Position(_) => self.summary.in_area += 1,
                _ => {}
            }
            self.observer.record(&record)?;
        }
        Ok(())
    }
}
