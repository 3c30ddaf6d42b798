//! A stand-in for any paging service.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio_util::task::AbortOnDropHandle;

use crate::posted::Posted;
use crate::until;

/// Answers each request with 200 and keeps it, unless [`answer`](Self::answer) has set another
/// reply.
pub struct PagingService {
    /// Its host and port.
    pub address: String,
    state: Arc<Mutex<State>>,
    _accepting: AbortOnDropHandle<()>,
}

#[derive(Default)]
struct State {
    /// The status for a request that has this word in its path or body. `None` means no reply at
    /// all.
    answers: HashMap<String, Option<u16>>,
    taken: Vec<Posted>,
}

impl PagingService {
    /// Starts to listen.
    pub async fn new() -> Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let (address, state) = (listener.local_addr()?.to_string(), Arc::default());
        let shared = Arc::clone(&state);
        let accepting = tokio::spawn(async move {
            let mut clients = JoinSet::new();
            while let Ok((client, _)) = listener.accept().await {
                clients.spawn(serve(client, Arc::clone(&shared)));
            }
        });
        Ok(Self { address, state, _accepting: AbortOnDropHandle::new(accepting) })
    }

    /// A section of a settings file, whose URL has this path and whose secret is `hush-key`.
    pub fn section(&self, name: &str, service: &str, path: &str) -> String {
        let url = format!("http://{}/{path}", self.address);
        format!(
            "[[pager]]\nname = '{name}'\nservice = '{service}'\nurl = '{url}'\nsecret = 'hush-key'\n"
        )
    }

    /// Sets the status for requests that have `word` in their path or body. With `None`, they are
    /// left waiting for ever.
    pub fn answer(&self, word: &str, status: Option<u16>) {
        lock(&self.state).answers.insert(word.into(), status);
    }

    /// What it has taken at paths that have this word.
    pub fn taken(&self, word: &str) -> Vec<Posted> {
        lock(&self.state)
            .taken
            .iter()
            .filter(|posted| posted.path.contains(word))
            .cloned()
            .collect()
    }

    /// The same, once there are at least so many.
    pub async fn takes(&self, word: &str, count: usize) -> Result<Vec<Posted>> {
        let look = async || Ok(Some(self.taken(word)).filter(|taken| taken.len() >= count));
        until(&format!("{count} pages at {word}"), look).await
    }
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

async fn serve(mut client: TcpStream, state: Arc<Mutex<State>>) -> Result<()> {
    let posted = Posted::read(&mut client).await?;
    let status = {
        let mut state = lock(&state);
        let applies = |word: &String| posted.path.contains(word) || posted.body.contains(word);
        let told = state.answers.iter().find(|(word, _)| applies(word));
        let status = told.map_or(Some(200), |(_, status)| *status);
        state.taken.extend((status == Some(200)).then_some(posted));
        status
    };
    let Some(status) = status else { return std::future::pending().await };
    let answer = format!("HTTP/1.1 {status} X\r\nconnection: close\r\n\r\nhush-key");
    Ok(client.write_all(answer.as_bytes()).await?)
}
