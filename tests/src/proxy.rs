//! A network between a station and its database, which can fail.

use std::net::SocketAddr;
use std::path::PathBuf;

use anyhow::Result;
use store::testing::TestDatabase;
use tokio::io::copy_bidirectional;
use tokio::net::{TcpListener, TcpStream, UnixStream};
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio_util::task::AbortOnDropHandle;

/// The state of a [`Proxy`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// Bytes pass.
    Up,
    /// Connections are closed, as when Postgres has stopped.
    Closed,
    /// Nothing passes and neither end is told, as when a cable is cut. Connections that were open
    /// or are made meanwhile stay dead after the link is mended.
    Silent,
}

/// Forwards TCP connections to a test database.
pub struct Proxy {
    address: SocketAddr,
    database: String,
    link: watch::Sender<Link>,
    _accepting: AbortOnDropHandle<()>,
}

impl Proxy {
    pub(crate) async fn new(database: &TestDatabase) -> Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let (address, socket) = (listener.local_addr()?, database.socket());
        let (link, state) = watch::channel(Link::Up);
        let accepting = AbortOnDropHandle::new(tokio::spawn(async move {
            let mut connections = JoinSet::new();
            while let Ok((client, _)) = listener.accept().await {
                connections.spawn(forward(client, socket.clone(), state.clone()));
            }
        }));
        Ok(Self { address, database: database.name().into(), link, _accepting: accepting })
    }

    /// The database's URL by way of this proxy.
    pub fn url(&self) -> String {
        format!("postgres://spanwatch@{}/{}?sslmode=disable", self.address, self.database)
    }

    /// Breaks or mends the link.
    pub fn set(&self, link: Link) {
        self.link.send_replace(link);
    }
}

async fn forward(
    mut client: TcpStream,
    socket: PathBuf,
    mut link: watch::Receiver<Link>,
) -> Result<()> {
    client.set_nodelay(true)?;
    let mut server = UnixStream::connect(socket).await?;
    let broken = tokio::select! {
        biased;
        broken = link.wait_for(|&link| link != Link::Up) => *broken?,
        _ = copy_bidirectional(&mut client, &mut server) => return Ok(()),
    };
    if broken == Link::Silent {
        std::future::pending::<()>().await;
    }
    Ok(())
}
