//! A task for each road signal, which makes its device do what the watch wants and reads it back.
//!
//! No order is queued. A task looks at the present want, and drops what it is doing if that changes.

use std::io;
use std::time::Duration;

use devices::{SignalDevice, SignalSpec, SignalState};
use tokio::sync::{mpsc, oneshot, watch as latest};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use watch::Drive;

use crate::runtime::messages::{Answer, Message, Standby, WatchSender, WiringTest};
use crate::settings::SignalSettings;
use crate::tasks::Tasks;

const MAX_WAITING_TESTS: usize = 4;
/// How long a write waits for the station to be sure that it has the watch. The election confirms
/// that many times in this time, unless another station may have taken over.
const SURE_WITHIN: Duration = Duration::from_secs(2);

/// The watch loop's end of one task.
pub(super) struct SignalLink {
    drive: latest::Sender<Drive>,
    tests: mpsc::Sender<Answer<WiringTest>>,
}

impl SignalLink {
    pub(super) fn set(&self, drive: Drive) {
        self.drive.send_if_modified(|last| std::mem::replace(last, drive) != drive);
    }

    /// Asks for a test. No outcome comes if too many are waiting, or an order cuts it short.
    pub(super) fn test(&self) -> oneshot::Receiver<WiringTest> {
        let (answer, outcome) = oneshot::channel();
        _ = self.tests.try_send(answer);
        outcome
    }
}

/// Starts the tasks, which end when `tasks` is dropped. They write only while the station is sure
/// that it has the watch.
pub(super) fn start(
    signals: &[SignalSettings],
    watch: &WatchSender,
    tasks: &mut JoinSet<Result<(), Standby>>,
) -> Vec<SignalLink> {
    let start = |(index, signal): (usize, &SignalSettings)| {
        let (drive, drives) = latest::channel(Drive::default());
        let (tests, asked) = mpsc::channel(MAX_WAITING_TESTS);
        let task = SignalTask {
            index,
            spec: signal.device.clone(),
            device: SignalDevice::new(&signal.device, &signal.name),
            watch: watch.clone(),
        };
        tasks.start(task.run(drives, asked));
        SignalLink { drive, tests }
    };
    signals.iter().enumerate().map(start).collect()
}

struct SignalTask {
    index: usize,
    spec: SignalSpec,
    device: SignalDevice,
    watch: WatchSender,
}

impl SignalTask {
    async fn run(
        mut self,
        mut drives: latest::Receiver<Drive>,
        mut tests: mpsc::Receiver<Answer<WiringTest>>,
    ) -> Result<(), Standby> {
        loop {
            let drive = *drives.borrow_and_update();
            tokio::select! {
                biased;
                changed = drives.changed() => changed.map_err(|_| Standby)?,
                ended = self.hold(drive, &mut tests) => return ended,
            }
        }
    }

    /// Keeps the device at a level, and writes that again whenever it is found not to be.
    async fn hold(
        &mut self,
        drive: Drive,
        tests: &mut mpsc::Receiver<Answer<WiringTest>>,
    ) -> Result<(), Standby> {
        let mut to_write = drive.level;
        loop {
            let written = match to_write {
                Some(on) => self.write(on).await,
                None => Ok(()),
            };
            let state = self.device.read().await;
            let (driven, on) = state.as_ref().ok().map(|state| (state.driven, state.on)).unzip();
            let has_slipped =
                to_write.is_none() && drive.level.zip(driven).is_some_and(|(a, b)| a != b);
            to_write = drive.level.filter(|&level| written.is_err() || driven != Some(level));
            let reading = drive.reading(on, written.and(state).err().map(|why| why.to_string()));
            self.watch.ask(|done| Message::SignalReading(self.index, reading, done)).await?;
            if has_slipped {
                continue;
            }
            tokio::select! {
                () = sleep(self.spec.read_interval()) => {}
                Some(answer) = tests.recv() => {
                    _ = answer.send(self.test().await.map_err(|why| why.to_string()));
                }
            }
        }
    }

    async fn write(&mut self, on: bool) -> io::Result<()> {
        if timeout(SURE_WITHIN, self.watch.sure_of_watch()).await.is_err() {
            return Err(io::Error::other("this station is not sure that it has the watch"));
        }
        self.device.write(on).await
    }

    /// Proves all that can be proved without moving it, and says what that was.
    async fn test(&mut self) -> io::Result<String> {
        let word = |on| if on { "on" } else { "off" };
        let SignalState { driven, on, .. } = self.device.read().await?;
        if driven != on {
            let (driven, on) = (word(driven), word(on));
            return Err(io::Error::other(format!("it is driven {driven}, and reads as {on}")));
        }
        // A program's `read` may lag behind an order, which repeating that level would undo.
        if self.spec.is_program() {
            return Ok(format!("it answers, and reads as {}", word(on)));
        }
        self.write(driven).await?;
        Ok(format!("it reads as {}, and takes an order to stay so", word(on)))
    }
}
