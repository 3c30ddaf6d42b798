//! Writes the program's log on a thread of its own, so that a blocked output delays nothing else.

use std::{
    io::{self, Write},
    sync::mpsc::{SyncSender, sync_channel},
    thread,
    time::Duration,
};

/// Past this many lines that wait to be written, further lines are lost.
const MAX_UNWRITTEN_LINES: usize = 8192;

/// How long a program that is ending waits for its last lines to be written.
const DRAIN_WAIT: Duration = Duration::from_secs(1);

/// Takes each write as a line, and drops it if too many are waiting.
#[derive(Clone)]
pub(super) struct LogQueue(SyncSender<Message>);

/// Waits, when it is dropped, for the lines that are still in the queue.
pub(crate) struct LogGuard(SyncSender<Message>);

enum Message {
    Line(Vec<u8>),
    /// Asks for an answer once everything before it has been written.
    Drain(SyncSender<()>),
}

pub(super) fn start(mut output: impl Write + Send + 'static) -> (LogQueue, LogGuard) {
    let (sender, messages) = sync_channel(MAX_UNWRITTEN_LINES);
    thread::spawn(move || {
        for message in messages {
            match message {
                // There is nowhere left to report that the log cannot be written.
                Message::Line(line) => _ = output.write_all(&line),
                Message::Drain(answer) => _ = answer.send(()),
            }
        }
    });
    (LogQueue(sender.clone()), LogGuard(sender))
}

impl Write for LogQueue {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        _ = self.0.try_send(Message::Line(line.to_vec()));
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for LogGuard {
    fn drop(&mut self) {
        let (answer, answered) = sync_channel(1);
        // A full queue means that the output is blocked, and then waiting would be in vain.
        if self.0.try_send(Message::Drain(answer)).is_ok() {
            _ = answered.recv_timeout(DRAIN_WAIT);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_written_in_order_before_the_program_ends() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let (mut queue, guard) = start(file.reopen().unwrap());
        queue.write_all(b"one\n").unwrap();
        queue.write_all(b"two\n").unwrap();
        drop(guard);
        assert_eq!(std::fs::read_to_string(file).unwrap(), "one\ntwo\n");
    }

    #[test]
    fn an_output_that_nobody_reads_loses_lines_and_blocks_nobody() {
        let (reader, writer) = io::pipe().unwrap();
        let (mut queue, guard) = start(writer);
        let (line, count) = ([b'x'; 1000], 2 * MAX_UNWRITTEN_LINES);
        for _ in 0..count {
            queue.write_all(&line).unwrap();
        }
        drop((guard, queue));
        let lines = io::read_to_string(reader).unwrap().len() / line.len();
        assert!((MAX_UNWRITTEN_LINES..count).contains(&lines), "{lines}");
    }
}
