//! What the agent has seen of its radio, for the status line and for `check`.

#[derive(Default)]
pub(crate) struct RadioStatus {
    pub(crate) connection: Connection,
    pub(crate) frames_heard: u64,
    /// How many calls to the station were made while the radio was up.
    pub(crate) calls: u64,
    /// Whether the station has polled since the tug last had to call.
    pub(crate) polled: bool,
}

#[derive(Default)]
pub(crate) enum Connection {
    /// The first try at opening the radio has yet to work or fail.
    #[default]
    Opening,
    Up,
    /// It does not work, for this reason.
    Down(String),
}

impl RadioStatus {
    pub(crate) fn is_up(&self) -> bool {
        matches!(self.connection, Connection::Up)
    }
}
