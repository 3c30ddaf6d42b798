//! The other end of a webhook, which takes everything.

use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use serde_json::Value;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio_util::task::AbortOnDropHandle;

use crate::posted::Posted;

/// Keeps each event that is posted to it.
pub struct Webhook {
    /// The section of a settings file that names it.
    pub settings: String,
    events: Arc<Mutex<Vec<Value>>>,
    _accepting: AbortOnDropHandle<()>,
}

impl Webhook {
    /// Starts to listen.
    pub async fn new() -> Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let url = format!("http://{}/", listener.local_addr()?);
        let settings = format!("[[webhook]]\nurl = '{url}'\nsecret = 'sixteen bytes or more'");
        let events = Arc::new(Mutex::new(Vec::new()));
        let taken = events.clone();
        let accepting = tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                let event = receive(client).await;
                taken.lock().unwrap_or_else(PoisonError::into_inner).extend(event);
            }
        });
        Ok(Self { settings, events, _accepting: AbortOnDropHandle::new(accepting) })
    }

    /// The events so far, in the order in which they came.
    pub fn events(&self) -> Vec<Value> {
        self.events.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

async fn receive(mut client: TcpStream) -> Result<Value> {
    let posted = Posted::read(&mut client).await?;
    client.write_all(b"HTTP/1.1 204 No Content\r\nconnection: close\r\n\r\n").await?;
    Ok(serde_json::from_str(&posted.body)?)
}
