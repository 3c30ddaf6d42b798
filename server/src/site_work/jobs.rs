//! Long work on a site: one job at a time, on a thread that gives way to every other.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use anyhow::anyhow;
use chrono::Utc;
use serde::Serialize;
use serde_with::skip_serializing_none;
use station::Config;
use tokio::runtime::Handle;
use utoipa::ToSchema;

use super::learning::Learning;
use super::past::{Entries, Traffic};
use super::preview::{Preview, preview};
use super::progress::{JobControl, Progress};

/// The lowest priority that a thread can ask for.
const NICEST: i32 = 19;

/// What to do with past traffic.
pub(crate) enum Task {
    /// Learn a site from it.
    Learn(Box<Learning>),
    /// Play it on the present site and on a new one.
    Preview(Box<[Config; 2]>),
}

#[derive(Debug, thiserror::Error)]
#[error("another job is running: wait for it, or stop it")]
pub(crate) struct Busy;

/// What a job is for.
#[derive(Clone, Copy, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = SiteJobKind)]
enum Kind {
    Learn,
    Preview,
}

/// Where a job is in its life.
#[derive(Clone, Copy, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = SiteJobState)]
enum State {
    Running,
    Done,
    Stopped,
    Failed,
}

/// A job as it now stands.
#[skip_serializing_none]
#[derive(Serialize, ToSchema)]
#[schema(as = SiteJob)]
pub(crate) struct Job {
    /// Tells it from every other.
    id: String,
    kind: Kind,
    state: State,
    progress: Progress,
    /// Why it failed.
    problem: Option<String>,
    #[serde(flatten)]
    findings: Findings,
}

/// What a job that is done has found.
#[skip_serializing_none]
#[derive(Clone, Default, Serialize, ToSchema)]
#[schema(as = SiteJobFindings)]
struct Findings {
    /// What to expect of the learned site.
    learned: Option<traffic::Summary>,
    #[serde(skip)]
    learned_text: Option<Arc<str>>,
    preview: Option<Preview>,
    /// What had to be assumed or left out in reading the traffic, a sentence each.
    notes: Vec<String>,
}

/// One job, shared with its thread.
struct Run {
    id: String,
    kind: Kind,
    control: JobControl,
    outcome: OnceLock<anyhow::Result<Findings>>,
}

impl Run {
    fn view(&self) -> Job {
        let (state, problem, findings) = match self.outcome.get() {
            None => (State::Running, None, Findings::default()),
            Some(Ok(findings)) => (State::Done, None, findings.clone()),
            Some(Err(_)) if self.control.is_stopped() => {
                (State::Stopped, None, Findings::default())
            }
            Some(Err(why)) => (State::Failed, Some(format!("{why:#}")), Findings::default()),
        };
        Job {
            id: self.id.clone(),
            kind: self.kind,
            state,
            progress: self.control.progress(),
            problem,
            findings,
        }
    }
}

#[derive(Default)]
pub(crate) struct Jobs(Mutex<Option<Arc<Run>>>);

impl Jobs {
    pub(crate) fn start(&self, task: Task, traffic: Traffic) -> Result<Job, Busy> {
        let mut latest = self.slot();
        if latest.as_ref().is_some_and(|run| run.outcome.get().is_none()) {
            return Err(Busy);
        }
        let kind = match task {
            Task::Learn(_) => Kind::Learn,
            Task::Preview(_) => Kind::Preview,
        };
        let id = Utc::now().timestamp_micros().to_string();
        let run = latest.insert(Arc::new(Run {
            id,
            kind,
            control: JobControl::start(),
            outcome: OnceLock::new(),
        }));
        let (shared, runtime) = (run.clone(), Handle::current());
        let spawned = std::thread::Builder::new().name("site job".into()).spawn(move || {
            // On Linux this lowers the calling thread alone.
            if let Err(error) = rustix::process::setpriority_process(None, NICEST) {
                tracing::warn!(%error, "a job on the site runs at the watch's own priority");
            }
            let work = AssertUnwindSafe(|| work(task, traffic, runtime, &shared.control));
            let outcome = catch_unwind(work)
                .unwrap_or_else(|_| Err(anyhow!("the job failed; the station's log says why")));
            shared.outcome.get_or_init(|| outcome);
        });
        if let Err(error) = spawned {
            run.outcome.get_or_init(|| Err(error.into()));
        }
        Ok(run.view())
    }

    pub(crate) fn latest(&self) -> Option<Job> {
        self.slot().as_deref().map(Run::view)
    }

    /// The site that the latest job learned.
    pub(crate) fn learned_text(&self) -> Option<Arc<str>> {
        self.slot().as_ref()?.outcome.get()?.as_ref().ok()?.learned_text.clone()
    }

    pub(crate) fn stop(&self) {
        if let Some(run) = self.slot().as_ref().filter(|run| run.outcome.get().is_none()) {
            run.control.stop();
        }
    }

    fn slot(&self) -> MutexGuard<'_, Option<Arc<Run>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn work(
    task: Task,
    traffic: Traffic,
    runtime: Handle,
    control: &JobControl,
) -> anyhow::Result<Findings> {
    // A connection to the database needs the runtime even to be dropped.
    let _within = runtime.enter();
    let mut entries = Entries::open(traffic, runtime.clone(), control)?;
    let findings = match task {
        Task::Learn(learning) => learning.run(&mut entries, control).map(|learned| Findings {
            learned: Some(learned.summary),
            learned_text: Some(learned.geojson.into()),
            ..Findings::default()
        }),
        Task::Preview(configs) => preview(*configs, &mut entries, control)
            .map(|preview| Findings { preview: Some(preview), ..Findings::default() }),
    };
    // A failure to read comes first, since it explains whatever else went wrong.
    let notes = entries.finish()?;
    control.check()?;
    Ok(Findings { notes, ..findings? })
}
