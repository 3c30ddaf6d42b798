//! One road signal: the order that stands for it, and what its device shows.

use chrono::DateTime;
use units::{MILE_M, Moment};
use uuid::Uuid;

use super::tuning::{MOST_SLIPS, OPENING_LIFE, SIGNAL_FAULT_AFTER, STEADY_AFTER};
use crate::outbox::Outbox;
use crate::output::{Output, Standing};
use crate::{Alert, Drive, Event, EventKind, Overruled, Reading, Signal, SignalOrder};
use crate::{SignalPlan, Stage, Step, Strike, words};

#[derive(Debug)]
pub(crate) struct RoadSignal {
    pub(crate) plan: SignalPlan,
    output: Output,
    /// The event of the order that stands, which is all that is stored of it.
    order: Option<Event>,
    /// Until when the device is driven off. At other times one that is not wanted on is left alone,
    /// because somebody else may have closed the road.
    opening_until: Option<Moment>,
    overruled: Vec<Overruled>,
    /// What the log last said that the device showed.
    logged: Option<bool>,
    /// How often it has lately gone off against its order, and when it will count as steady again.
    slips: Option<(u8, Moment)>,
    strike: Option<Strike>,
}

fn number(order: &Event) -> u64 {
    order.order.as_ref().map_or(0, |order| order.number)
}

impl RoadSignal {
    pub(crate) fn new(plan: SignalPlan, now: Moment) -> Self {
        let (output, overruled) = (Output::new(now, false), Vec::new());
        let (order, opening_until, logged, slips, strike) = Default::default();
        Self { plan, output, order, opening_until, overruled, logged, slips, strike }
    }

    fn number(&self) -> u64 {
        self.order.as_ref().map_or(0, number)
    }

    pub(crate) fn is_wanted(&self) -> bool {
        self.output.wanted()
    }

    pub(crate) fn is_off_or_opening(&self, now: Moment) -> bool {
        !self.is_wanted() && (self.opening_until.is_some() || self.is_sound(now))
    }

    /// Whether an alert is for its stretch of its bridge, as far as the alert's error can tell.
    pub(crate) fn guards(&self, alert: &Alert) -> bool {
        let SignalPlan { bridge, from_mile, to_mile, .. } = &self.plan;
        let error = alert.impact.error_m.unwrap_or(0.0) / MILE_M;
        let is_on_stretch = |mile: f64| {
            from_mile.is_none_or(|from| mile + error >= from)
                && to_mile.is_none_or(|to| mile - error <= to)
        };
        alert.bridge.is_some()
            && (bridge.is_none() || *bridge == alert.bridge)
            && alert.impact.mile.is_none_or(is_on_stretch)
    }

    /// Whether an alarm has come near enough for this signal to turn on by itself.
    pub(crate) fn is_tripped_by(&self, alarm: &Alert, out: &Outbox) -> bool {
        let Some(within) = self.plan.automatic_within else { return false };
        let is_near = match (alarm.approach.stage, alarm.impact.time) {
            (Some(Stage::Struck), _) | (Some(Stage::Unavoidable), None) => true,
            (_, time) => time.is_some_and(|time| out.moment(time) <= out.now + within),
        };
        is_near && self.guards(alarm)
    }

    /// What was known of an alarm when the traffic was let go, unless it has since grown worse.
    pub(crate) fn overruling(&self, alarm: &Alert) -> Option<&Overruled> {
        let covers =
            |it: &&Overruled| it.alert == alarm.id && alarm.approach.stage <= Some(it.stage);
        self.overruled.iter().find(covers)
    }

    pub(crate) fn is_opening(&self) -> bool {
        self.opening_until.is_some()
    }

    /// Whoever let the traffic go did not know of this alarm, so the device must not take that order now.
    pub(crate) fn drop_opening_for(&mut self, alarm: &Alert, out: &mut Outbox) {
        if self.is_opening() && self.guards(alarm) && self.overruling(alarm).is_none() {
            self.opening_until = None;
            let message = format!(
                "Signal {} had yet to take its order to go off, and an alarm has come. It is left as it is.",
                self.plan.name
            );
            out.log(alarm.event(EventKind::Station, message));
        }
    }

    pub(crate) fn note_strike(&mut self, alarm: &Alert) {
        if self.is_wanted() && self.guards(alarm) {
            self.strike = alarm.approach.possible_strike.or(self.strike);
        }
    }

    /// A danger that ends and comes back is a new one.
    pub(crate) fn forget_overruling(&mut self, alert: Uuid) {
        self.overruled.retain(|overruled| overruled.alert != alert);
    }

    /// Orders it on, unless it is wanted on already.
    pub(crate) fn turn_on(
        &mut self,
        alert: Option<&Alert>,
        actor: Option<&str>,
        reason: Option<&str>,
        out: &mut Outbox,
    ) {
        if self.is_wanted() {
            return;
        }
        let why = alert.filter(|_| actor.is_none());
        let why = why.map(|alarm| format!(" {}", words::situation(alarm, out.utc_now())));
        let (name, why) = (&self.plan.name, why.unwrap_or_default());
        let mut event = Event::new(
            EventKind::SignalOrdered,
            format!("Signal {name} is ordered on, to stop the traffic.{why}"),
        );
        if let Some(alert) = alert {
            (event.alert, event.impact) = (Some(alert.id), alert.impact);
            (event.vessel, event.bridge) = (alert.vessel.clone(), alert.bridge.clone());
        }
        self.order(
            true,
            Vec::new(),
            Event { reason: reason.map(Into::into), ..event.by(actor) },
            out,
        );
    }

    /// Gives a new order. `event` says who gives it, why, and for which alert.
    pub(crate) fn order(
        &mut self,
        on: bool,
        despite: Vec<Overruled>,
        event: Event,
        out: &mut Outbox,
    ) {
        let millis = out.utc_now().timestamp_millis().max(0).unsigned_abs();
        let order = SignalOrder { number: millis.max(self.number() + 1), despite };
        let event = Event { order: Some(order), ..self.about(on, event) };
        self.follow(&event, out);
        out.log(event);
    }

    /// Takes up an order from the log, unless a later one stands. Says whether it did.
    pub(crate) fn follow(&mut self, event: &Event, out: &Outbox) -> bool {
        let Some((on, order)) = event.on.zip(event.order.as_ref()) else { return false };
        if order.number <= self.number() {
            return false;
        }
        self.output.want(out.now, on);
        self.overruled.clone_from(&order.despite);
        (self.slips, self.strike) = (None, self.strike.filter(|_| on));
        self.order = Some(event.clone());
        let given = self.ordered().map_or(out.now, |step| out.moment(step.time).min(out.now));
        self.opening_until = Some(given + OPENING_LIFE).filter(|&until| !on && until > out.now);
        true
    }

    /// Takes up the log's last word on the device. An opening that was seen through is not repeated.
    pub(crate) fn recall(&mut self, observed: &Event) {
        self.logged = self.logged.or(observed.on);
        if observed.on == Some(false) && number(observed) >= self.number() {
            self.opening_until = None;
        }
    }

    fn ordered(&self) -> Option<Step> {
        let order = self.order.as_ref()?;
        let time = DateTime::from_timestamp_millis(number(order).try_into().ok()?)?;
        Some(Step { actor: order.actor.clone(), time })
    }

    /// An event that belongs to the same incident as the order that stands.
    pub(crate) fn event(&self, kind: EventKind, message: String) -> Event {
        let Event { alert, vessel, bridge, .. } = self.order.clone().unwrap_or_default();
        let event = Event::new(kind, message);
        let is_in_hand = self.is_wanted() || self.opening_until.is_some();
        if is_in_hand { Event { alert, vessel, bridge, ..event } } else { event }
    }

    fn about(&self, on: bool, event: Event) -> Event {
        Event { equipment: Some(self.plan.name.clone()), on: Some(on), ..event }
    }

    pub(crate) fn drive(&self) -> Drive {
        let level = self.is_wanted().then_some(true).or(self.opening_until.map(|_| false));
        Drive { level, order: self.number() }
    }

    pub(crate) fn take(&mut self, Reading { order, on, trouble }: Reading, out: &mut Outbox) {
        if order != self.number() {
            return;
        }
        let has_opened = on == Some(false) && trouble.is_none() && self.opening_until.is_some();
        self.output.set_fault(out.now, trouble);
        let Some(on) = on else { return self.output.lose_sight(out.now) };
        let has_slipped = self.is_wanted() && !on && self.output.observed(out.now) == Some(true);
        self.output.observe(out.now, on, self.plan.reading_life);
        if has_slipped {
            self.slips = Some((self.slips(out.now).saturating_add(1), out.now + STEADY_AFTER));
        }
        if self.is_slipping(out.now) {
            return;
        }
        if self.logged.replace(on).unwrap_or(false) != on || has_opened {
            let what = match (on, self.is_wanted()) {
                (true, true) => "is on",
                (true, false) => "is on, and this station did not order that",
                (false, true) => "has gone off, and is being turned on again",
                (false, false) => "is off",
            };
            let message = format!("Signal {} {what}.", self.plan.name);
            let event = self.about(on, self.event(EventKind::SignalObserved, message));
            let order = (order > 0).then(|| SignalOrder { number: order, despite: Vec::new() });
            out.log(Event { order, ..event });
        }
        if has_opened {
            self.opening_until = None;
        }
    }

    fn slips(&self, now: Moment) -> u8 {
        self.slips.filter(|(_, steady)| now < *steady).map_or(0, |(count, _)| count)
    }

    /// Each write is read back at once, so a device that drops every order would otherwise seem to be on.
    fn is_slipping(&self, now: Moment) -> bool {
        self.slips(now) >= MOST_SLIPS
    }

    pub(crate) fn drop_lapsed_opening(&mut self, now: Moment) {
        self.opening_until.take_if(|until| *until <= now);
    }

    /// Whether its device is known to work, and to be as it is wanted.
    pub(crate) fn is_sound(&self, now: Moment) -> bool {
        self.output.fault().is_none()
            && !self.is_slipping(now)
            && self.output.standing(now, self.plan.travel) == Standing::Proven
    }

    /// What is wrong with its device, to follow its name.
    pub(crate) fn trouble(&self, now: Moment) -> Option<String> {
        let advice = match self.is_wanted() {
            true => "The road may be open: have the patrol stop the traffic.",
            false => "It may not stop the traffic.",
        };
        if let Some((why, since)) = self.output.fault() {
            let has_lasted = now >= since + SIGNAL_FAULT_AFTER;
            return has_lasted.then(|| format!("has failed: {why}. {advice}"));
        }
        if self.is_slipping(now) {
            return Some(format!("is ordered on, and keeps going off. {advice}"));
        }
        let is_overdue = self.output.standing(now, self.plan.travel) == Standing::Overdue;
        is_overdue.then(|| match self.output.observed(now) {
            None => format!("cannot be read back. {advice}"),
            Some(false) => format!("is ordered on, and reads as off. {advice}"),
            Some(true) if self.opening_until.is_some() => {
                "is ordered off, and still reads as on.".into()
            }
            Some(true) => "reads as on, and is not wanted on. It is left so until a person lets \
                           the traffic go."
                .into(),
        })
    }

    pub(crate) fn deadline(&self, now: Moment) -> Option<Moment> {
        let fault = self.output.fault().map(|(_, since)| since + SIGNAL_FAULT_AFTER);
        let deadlines = [self.output.deadline(now, self.plan.travel), fault, self.opening_until];
        deadlines.into_iter().flatten().filter(|&at| at > now).min()
    }

    pub(crate) fn view(
        &self,
        now: Moment,
        alerts: &[&Alert],
        fault: Option<String>,
        out: &Outbox,
    ) -> Signal {
        Signal {
            name: self.plan.name.clone(),
            wanted: self.is_wanted(),
            observed: self.output.observed(now).filter(|_| !self.is_slipping(now)),
            observed_at: self.output.observed_at().map(|at| out.utc(at)),
            ordered: self.ordered(),
            fault,
            automatic_within_s: self.plan.automatic_within.map(|within| within.as_secs()),
            possible_strike: self.strike,
            alerts: alerts.iter().filter(|a| self.guards(a)).map(|alert| alert.id).collect(),
        }
    }
}
