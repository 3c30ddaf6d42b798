//! The tuned numbers of the station's end, each with its reason.
//!
//! They were tuned in simulation at 300 bit/s, on the fleets of the capacity benchmark. There a
//! poll takes about 1.3 s, a brief reply 1.4 s, and a slot that holds any message 2.1 s.

use std::time::Duration;

const fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

const fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

// Slots and rounds.

/// How long a TNC goes on reporting a carrier after it has ended, and so holds back its own frame.
/// This is Dire Wolf's 140 ms at 300 bit/s.
pub(super) const CARRIER_HOLD_BITS: usize = 42;

/// What bit stuffing multiplies a frame's length by. Random data needs 1.016, and the rest is margin.
pub(super) const STUFFING_FACTOR: f64 = 1.03;

/// A klaxon order waits for the round under way, so rounds are kept about this short.
pub(super) const LONGEST_ROUND: Duration = seconds(10);

/// How late an offender's poll may be made, so that one more slot fits in the round before it.
pub(super) const LEEWAY: Duration = millis(500);

/// A poll that is no later than this keeps the tug's rhythm, so that its mean interval stays true.
pub(super) const RHYTHM_TOLERANCE: Duration = seconds(1);

/// The delay in radios and TNCs that is always allowed for before a reply counts as missed.
pub(super) const LEAST_LATENCY: Duration = millis(150);

/// The most delay that is learnt from late replies, so that a held-back frame cannot stall polling.
pub(super) const MOST_LATENCY: Duration = seconds(3);

/// Each reply that comes on time multiplies the learnt delay by this, so about ten of them undo it.
pub(super) const LATENCY_MEMORY: f64 = 0.8;

// Intervals.

/// A tug's interval until the watch asks for another: the routine one of the 1977 design.
pub(super) const DEFAULT_INTERVAL: Duration = seconds(180);

/// The range that a requested interval is held to.
pub(super) const SHORTEST_INTERVAL: Duration = seconds(1);
pub(super) const LONGEST_INTERVAL: Duration = seconds(24 * 3600);

/// A poll is brought forward to share another's round by this part of its interval. Offenders may
/// move further, because once they are in step they share one poll for good.
pub(super) const EARLY_SHARE: f64 = 0.25;
pub(super) const PRIORITY_EARLY_SHARE: f64 = 0.5;

/// The most that any poll is brought forward, since early polls use more airtime.
pub(super) const MOST_EARLY: Duration = seconds(10);

/// A tug at risk may wait this part of its interval before it overtakes routine tugs, which may
/// wait a whole interval.
pub(super) const RISK_WAIT_SHARE: f64 = 0.25;

/// A silent tug's interval grows to this part of its silence, so that a tug which has been switched
/// off costs little airtime. An offender's grows more slowly.
pub(super) const SILENCE_SHARE: f64 = 1.0 / 6.0;
pub(super) const PRIORITY_SILENCE_SHARE: f64 = 1.0 / 30.0;

/// Silence stretches an interval no further than this. A tug that comes back calls by itself.
pub(super) const LONGEST_SILENT_INTERVAL: Duration = seconds(1800);

/// Tugs are told to call after this many of the longest interval without a poll. On a full channel
/// polls run late, and calls would only add to the load.
pub(super) const PATIENCE_INTERVALS: u32 = 2;
pub(super) const FULL_PATIENCE_INTERVALS: u32 = 6;

// Retries.

/// How many missed polls in a row are repeated at once for an offender. More would make one dead
/// radio hold up the other offenders.
pub(super) const OFFENDER_RETRIES: u32 = 2;

/// A tug at risk is tried for about two minutes, so that bad luck alone never passes for lost
/// contact. The first retry waits one step, and the rest wait two.
pub(super) const RISK_RETRIES: u32 = 14;
pub(super) const RISK_RETRY_STEP: Duration = seconds(3);

/// With a fifth of frames lost, a routine tug misses a poll and all these retries one time in 3,500.
pub(super) const ROUTINE_RETRIES: u32 = 7;

/// Each routine retry waits this much longer than the last, to outlast a fade. The step is shorter
/// for a tug that has yet to answer, because nobody knows where it is.
pub(super) const ROUTINE_RETRY_STEP: Duration = seconds(8);
pub(super) const UNHEARD_RETRY_STEP: Duration = seconds(3);

// Klaxon orders.

/// How many missed polls in a row are repeated at once while an order waits.
pub(super) const ORDER_RETRIES: u32 = 4;

/// How many replies that do not confirm an order are followed by another poll at once. One fetches
/// the challenge, one carries the order, and the others give a slow klaxon time to start.
pub(super) const URGENT_ORDER_REPLIES: u8 = 4;

/// How often an order is repeated after that.
pub(super) const ORDER_INTERVAL: Duration = seconds(10);

/// A wish for the klaxon that is not stated again in this time is dropped, so that a tug which
/// comes back into range is not sounded for a danger that has passed.
pub(super) const WISH_LIFETIME: Duration = seconds(120);

/// An offender's challenge is kept this fresh, so that an order needs only one round.
pub(super) const CHALLENGE_REFRESH: Duration = seconds(60);

// Joining.

/// However busy the channel, a round leaves an open slot once none has been left for this long.
/// Beside offenders at 10 s that is every third round, which a fleet of 35 can spare.
pub(super) const LONGEST_CLOSED: Duration = seconds(20);

/// On a lossy channel a tug needs about two open slots for each call that gets through, and several
/// calls if it is unlucky. So any round that would leave the channel closed this long ends with one.
pub(super) const LOSSY_LONGEST_CLOSED: Duration = seconds(9);

/// The channel is lossy when tugs that were answering miss more than this share of their polls.
pub(super) const LOSSY_MISS_SHARE: f64 = 0.15;

/// That share is averaged over about this many polls.
pub(super) const MISS_SHARE_POLLS: f64 = 32.0;

/// The pause between a call and its poll. A TNC that was waiting for that call to end keys up with
/// its own in this time, and the station's TNC then hears it and waits too.
pub(super) const CALL_PAUSE: Duration = millis(350);

/// The polls that a call earns. With a fifth of frames lost, all fail one time in 27,000.
pub(super) const CALL_POLLS: u32 = 10;

/// The wait after each of them, which leaves room for other tugs' polls and calls.
pub(super) const INVITATION_RETRY: Duration = seconds(1);

/// How many calls in a row earn those polls. Later ones are probably recordings.
pub(super) const CREDIBLE_CALLS: u32 = 3;

/// The polls that a doubted call earns, and a tug on AIS that has been polled in vain before.
pub(super) const DOUBTED_POLLS: u32 = 2;

/// The wait for the poll doubles with each call in a row, from the first of these to the second.
pub(super) const FIRST_CALL_HOLD: Duration = seconds(2);
pub(super) const LONGEST_CALL_HOLD: Duration = seconds(120);

/// Calls that are this far apart are not in a row.
pub(super) const CALL_MEMORY: Duration = seconds(300);

/// A tug that answers a tentative poll is polled again after this long, which tells it that it was
/// heard. It would call again after 100 s.
pub(super) const FOLLOW_UP: Duration = seconds(60);

/// The polls for a tug that newly shows on AIS. It gets two such runs before it is doubted, because
/// a tug that hears a poll stops calling for 100 s even if its reply is lost.
pub(super) const SIGHTING_POLLS: u32 = 6;
pub(super) const CREDIBLE_SIGHTINGS: u32 = 2;

/// Anyone can send AIS, so sightings that bring no answer are acted on only this often, after a
/// first few. That holds them to about a tenth of the airtime.
pub(super) const SIGHTING_INTERVAL: Duration = seconds(180);
pub(super) const SIGHTING_BURST: u32 = 6;

/// A tug that stays on AIS and does not answer has probably switched its agent off. The wait before
/// it is tried again doubles, from the first of these to the second. After the second without a
/// sighting, the next one counts as new.
pub(super) const FIRST_SIGHTING_HOLD: Duration = seconds(60);
pub(super) const LONGEST_SIGHTING_HOLD: Duration = seconds(1800);

/// The polls that look for a withdrawn tug. Most withdrawn tugs are switched off, so they are few.
pub(super) const WITHDRAWN_POLLS: u32 = 6;

/// A tug that was polled often may be near a bridge, so it is looked for sooner. Its crew still
/// gets this long to switch off, or the withdrawal would be undone at once.
pub(super) const LEAST_WITHDRAWN_WAIT: Duration = seconds(30);

// Crowds.

/// A call that follows this many unanswered ones suggests that calls are colliding, and more open
/// slots are left. A roll call costs more, so on a lossy channel it takes the second number: with a
/// fifth of frames lost, a lone tug loses four calls running one time in 600.
pub(super) const CROWDED_CALLS: u32 = 2;
pub(super) const LOSSY_ROLL_CALL_CALLS: u32 = 4;

/// For this long after such a call, rounds leave up to this many open slots. Released agents spread
/// their calls over no more than four.
pub(super) const CROWD_MEMORY: Duration = seconds(60);
pub(super) const CROWD_OPEN_SLOTS: u8 = 4;

/// A roll call starts with this many tugs, and adds this many for each that answers. It therefore
/// goes on while it finds one tug in three, and otherwise dies out.
pub(super) const ROLL_CALL_FIRST_TUGS: usize = 6;
pub(super) const ROLL_CALL_MORE_TUGS: usize = 3;

/// The most tugs that wait for a roll call's poll at one time: about two rounds of them.
pub(super) const ROLL_CALL_MOST_TUGS: usize = 12;

/// Calls start a roll call no more often than this. After one that found under a third of its first
/// tugs, the register is mostly absent, and the time is better spent on open slots.
pub(super) const ROLL_CALL_INTERVAL: Duration = seconds(60);
pub(super) const FRUITLESS_ROLL_CALL_INTERVAL: Duration = seconds(600);

// Load.

/// The load is averaged over a routine interval. Overload is shown for as long after its last
/// sign, so that the operator's alert does not flap.
pub(super) const LOAD_WINDOW: Duration = DEFAULT_INTERVAL;

/// A late poll means overload only when polls and slots take at least this share of the time.
pub(super) const FULL_SHARE: f64 = 0.75;

/// A poll is late once it has waited this part of its interval.
pub(super) const LATE_SHARE: f64 = 0.25;

/// Joining is overloaded when this many tugs have come in from one crowd, and they are still coming
/// this long after the first. The last of them has then waited well over 90 s.
pub(super) const BACKLOG_TUGS: u32 = 3;
pub(super) const BACKLOG_TIME: Duration = seconds(75);

/// Tugs that come in further apart than this are not from one crowd.
pub(super) const BACKLOG_MEMORY: Duration = seconds(180);

// Replies.

/// How long after its slot a reply is still taken, since a TNC may hold a frame back.
pub(super) const REPLY_WINDOW: Duration = seconds(10);

/// How many of a tug's polls may await a reply: those that fit in that window.
pub(super) const OPEN_POLLS: usize = 3;

/// The same frame again within this time came from a second radio, and is not counted as a replay.
pub(super) const ECHO_TIME: Duration = seconds(5);

/// How many of a tug's frames are kept to recognise a copy by.
pub(super) const REMEMBERED_FRAMES: usize = 8;

/// The same numbers, with times this close, are one reading that was sent twice. Ages are sent in
/// whole seconds.
pub(super) const SAME_READING_S: f64 = 2.0;

/// Link quality is the share of this many polls that were answered.
pub(super) const QUALITY_POLLS: usize = 20;
