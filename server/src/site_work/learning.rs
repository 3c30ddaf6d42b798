//! Learning a site, in a way that can be stopped.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use station::Config;
use traffic::{Learned, Options};

use super::past::Entries;
use super::progress::JobControl;

/// What to learn.
pub(crate) struct Learning {
    /// The site as it is drawn.
    pub(crate) text: String,
    /// The station's Loran chains and corrections.
    pub(crate) config: Config,
    pub(crate) options: Options,
}

/// Carries the reason for stopping out of the learning.
struct Interrupted(anyhow::Error);

impl Learning {
    pub(super) fn run(
        self,
        entries: &mut Entries<'_>,
        control: &JobControl,
    ) -> anyhow::Result<Learned> {
        let Self { text, config, options } = self;
        // Learning has no way to be told to stop, and changes nothing outside itself. So a job that
        // should end unwinds out of it, from the call that reports progress.
        let progress = |share| match control.check() {
            Ok(()) => control.set_work_share(share),
            Err(why) => resume_unwind(Box::new(Interrupted(why))),
        };
        let learn = || replay::learn_with(config, &text, entries, &options, progress);
        match catch_unwind(AssertUnwindSafe(learn)).map_err(|cause| cause.downcast::<Interrupted>())
        {
            Ok(learned) => Ok(learned?),
            Err(Ok(interrupted)) => Err(interrupted.0),
            Err(Err(panic)) => resume_unwind(panic),
        }
    }
}
