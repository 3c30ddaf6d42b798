//! `spanwatch modem`: frames to a recording, and back.

mod decode;
mod encode;
mod wav;

/// Turn frames into AFSK audio, or audio into frames
///
/// A frame is one line of hex: the AX.25 bytes from the first address to the end of the payload.
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    Encode(encode::Args),
    Decode(decode::Args),
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    match args.command {
        Command::Encode(args) => encode::run(&args),
        Command::Decode(args) => decode::run(&args),
    }
}
