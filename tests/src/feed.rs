//! A source of lines over TCP: an AIS feed, or a tug's receiver.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Mutex;
use tokio_util::task::AbortOnDropHandle;

use crate::until_true;

/// Sends lines to every program that has connected to it.
#[derive(Clone)]
pub struct Feed {
    address: SocketAddr,
    clients: Arc<Mutex<Vec<TcpStream>>>,
    _accepting: Arc<AbortOnDropHandle<()>>,
}

impl Feed {
    /// Starts to listen.
    pub async fn new() -> Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let (address, clients) = (listener.local_addr()?, Arc::new(Mutex::new(Vec::new())));
        let accepted = clients.clone();
        let accepting = tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                let _ = client.set_nodelay(true);
                accepted.lock().await.push(client);
            }
        });
        Ok(Self { address, clients, _accepting: Arc::new(AbortOnDropHandle::new(accepting)) })
    }

    /// Its SPEC. Tests leave it silent for as long as they like.
    pub fn spec(&self) -> String {
        format!("{}?silence_s=3600", self.plain_spec())
    }

    /// Its SPEC, with no options.
    pub fn plain_spec(&self) -> String {
        format!("tcp://{}", self.address)
    }

    /// Waits until somebody is connected, and sends. A slow reader slows this.
    pub async fn send(&self, lines: impl AsRef<[u8]>) -> Result<()> {
        let lines = lines.as_ref();
        until_true("a reader of the feed", async || Ok(self.offer(lines).await)).await
    }

    /// Sends the same lines four times a second, as a receiver would, until the result is dropped.
    pub fn repeat(&self, lines: String) -> AbortOnDropHandle<()> {
        self.keep_sending(Duration::from_millis(250), move || lines.clone())
    }

    /// Sends what `next` gives, with a pause after each, until the result is dropped.
    pub fn keep_sending(
        &self,
        pause: Duration,
        mut next: impl FnMut() -> String + Send + 'static,
    ) -> AbortOnDropHandle<()> {
        let feed = self.clone();
        AbortOnDropHandle::new(tokio::spawn(async move {
            loop {
                feed.offer(next().as_bytes()).await;
                tokio::time::sleep(pause).await;
            }
        }))
    }

    /// Whether anybody took the lines.
    async fn offer(&self, lines: &[u8]) -> bool {
        let mut clients = self.clients.lock().await;
        for mut client in std::mem::take(&mut *clients) {
            let closed = matches!(client.try_read(&mut [0]), Ok(0));
            if !closed && client.write_all(lines).await.is_ok() {
                clients.push(client);
            }
        }
        !clients.is_empty()
    }
}
