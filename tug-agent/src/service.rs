//! What the agent owes to whatever started it: to stop when asked, and to show that it is alive.

pub(crate) use platform::Service;

#[cfg(unix)]
mod platform {
    use std::io;
    use std::time::{Duration, Instant};

    use sd_notify::NotifyState;
    use tokio::signal::unix::{Signal, SignalKind, signal};

    const REPORT_INTERVAL: Duration = Duration::from_secs(1);

    pub(crate) struct Service {
        signals: [Signal; 2],
        reported: Option<Instant>,
    }

    impl Service {
        pub(crate) fn start() -> io::Result<Self> {
            let signals = [signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?];
            Ok(Self { signals, reported: None })
        }

        /// Gives systemd the status and feeds its watchdog. If the agent hangs, systemd kills it,
        /// which closes its ports and so unkeys the radio.
        pub(crate) fn report(&mut self, status: &str) {
            if self.reported.is_none_or(|at| at.elapsed() >= REPORT_INTERVAL) {
                self.reported = Some(Instant::now());
                let states =
                    [NotifyState::Ready, NotifyState::Watchdog, NotifyState::Status(status)];
                if let Err(error) = sd_notify::notify(&states) {
                    tracing::debug!(%error, "systemd did not take the status");
                }
            }
        }

        /// Safe to cancel.
        pub(crate) async fn stop_requested(&mut self) {
            let [terminate, interrupt] = &mut self.signals;
            tokio::select! {
                _ = terminate.recv() => {}
                _ = interrupt.recv() => {}
            }
        }
    }
}

#[cfg(windows)]
mod platform {
    use std::io;

    use tokio::signal::windows::{
        CtrlC, CtrlClose, CtrlShutdown, ctrl_c, ctrl_close, ctrl_shutdown,
    };

    pub(crate) struct Service {
        interrupt: CtrlC,
        close: CtrlClose,
        shutdown: CtrlShutdown,
    }

    impl Service {
        pub(crate) fn start() -> io::Result<Self> {
            Ok(Self { interrupt: ctrl_c()?, close: ctrl_close()?, shutdown: ctrl_shutdown()? })
        }

        /// Windows has no watchdog to feed.
        pub(crate) fn report(&mut self, _status: &str) {}

        /// Safe to cancel.
        pub(crate) async fn stop_requested(&mut self) {
            tokio::select! {
                _ = self.interrupt.recv() => {}
                _ = self.close.recv() => {}
                _ = self.shutdown.recv() => {}
            }
        }
    }
}
