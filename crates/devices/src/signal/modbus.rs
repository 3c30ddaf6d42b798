//! One coil of a Modbus TCP controller.

use std::io;

use tokio::net::TcpStream;
use tokio_modbus::client::{Client, Context, tcp};
use tokio_modbus::{Error, ExceptionCode, Request, Response, Slave};

use super::SignalState;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Coil {
    pub(super) address: String,
    pub(super) unit: u8,
    pub(super) number: u16,
    /// The discrete input that reads it back.
    pub(super) input: Option<u16>,
}

pub(super) struct Controller {
    coil: Coil,
    connection: Option<Context>,
}

impl Controller {
    pub(super) fn new(coil: Coil) -> Self {
        Self { coil, connection: None }
    }

    pub(super) async fn write(&mut self, on: bool) -> io::Result<()> {
        let number = self.coil.number;
        match self.call(Request::WriteSingleCoil(number, on)).await? {
            Ok(echo) if echo == Response::WriteSingleCoil(number, on) => Ok(()),
            Ok(_) => Err(nonsense()),
            Err(code) => Err(refused(&format!("write coil {number}"), code)),
        }
    }

    pub(super) async fn read(&mut self) -> io::Result<SignalState> {
        let Coil { number, input, .. } = self.coil;
        let driven = self.bit(Request::ReadCoils(number, 1), "coil", number).await?;
        let on = match input {
            Some(input) => self.bit(Request::ReadDiscreteInputs(input, 1), "input", input).await?,
            None => driven,
        };
        Ok(SignalState { driven, on })
    }

    async fn bit(&mut self, request: Request<'_>, what: &str, number: u16) -> io::Result<bool> {
        match self.call(request).await? {
            Ok(Response::ReadCoils(bits) | Response::ReadDiscreteInputs(bits)) => {
                bits.first().copied().ok_or_else(nonsense)
            }
            Ok(_) => Err(nonsense()),
            Err(code) => Err(refused(&format!("read {what} {number}"), code)),
        }
    }

    /// The connection is put back only after a whole answer. So a call that fails or is cancelled
    /// closes it, and a late answer is never taken for the next one's.
    async fn call(&mut self, request: Request<'_>) -> io::Result<Result<Response, ExceptionCode>> {
        // A controller that has restarted shows it only when its old connection is used.
        if let Some(mut old) = self.connection.take()
            && let Ok(answer) = old.call(request.clone()).await
        {
            self.connection = Some(old);
            return Ok(answer);
        }
        let stream = (TcpStream::connect(&self.coil.address).await)
            .map_err(|error| io::Error::other(format!("cannot connect: {error}")))?;
        stream.set_nodelay(true)?;
        let mut connection = tcp::attach_slave(stream, Slave(self.coil.unit));
        let answer = connection.call(request).await.map_err(|error| match error {
            Error::Transport(error) if error.kind() != io::ErrorKind::InvalidData => {
                crate::port::closed()
            }
            _ => nonsense(),
        })?;
        self.connection = Some(connection);
        Ok(answer)
    }
}

fn nonsense() -> io::Error {
    io::Error::other("its answer is not Modbus, or not to the request")
}

fn refused(what: &str, code: ExceptionCode) -> io::Error {
    io::Error::other(format!("it refuses to {what} ({})", code.to_string().to_lowercase()))
}
