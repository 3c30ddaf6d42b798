//! A request that a station has posted to a stand-in.

use std::collections::HashMap;

use anyhow::{Context, Result};
use serde_json::Value;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, BufReader};
use tokio::net::TcpStream;

/// One request.
#[derive(Clone, Debug)]
pub struct Posted {
    /// With any query.
    pub path: String,
    /// By their names in lower case.
    pub headers: HashMap<String, String>,
    /// Its body, which must be UTF-8.
    pub body: String,
}

impl Posted {
    pub(crate) async fn read(client: &mut TcpStream) -> Result<Self> {
        let (mut client, mut line) = (BufReader::new(client), String::new());
        client.read_line(&mut line).await?;
        let path = line.split(' ').nth(1).context("no path")?.to_owned();
        let mut headers = HashMap::new();
        loop {
            line.clear();
            client.read_line(&mut line).await?;
            let Some((name, value)) = line.split_once(':') else { break };
            headers.insert(name.to_lowercase(), value.trim().to_owned());
        }
        let mut body = vec![0_u8; headers.get("content-length").context("no length")?.parse()?];
        client.read_exact(&mut body).await?;
        Ok(Self { path, headers, body: String::from_utf8(body)? })
    }

    /// Its body as JSON, or null.
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_default()
    }

    /// Its body as a form.
    pub fn form(&self) -> Result<HashMap<String, String>> {
        let url = reqwest::Url::parse(&format!("form:?{}", self.body))?;
        Ok(url.query_pairs().into_owned().collect())
    }
}
