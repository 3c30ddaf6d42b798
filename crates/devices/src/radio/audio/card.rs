//! The sound card itself. All that knows of cpal is here.

use std::io;
use std::sync::mpsc::SyncSender;
use std::thread;
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Device, DeviceId, ErrorKind, FromSample, Host, Sample, SampleFormat, SizedSample,
    Stream, StreamConfig, SupportedBufferSize, SupportedStreamConfigRange,
};

use super::keyer::Playback;
use super::pace::Pacer;
use super::spec::AudioSpec;
use super::worker::Input;

/// Buffers a second. Both directions' delays come out of a slot's guard time.
const BUFFER_RATE_HZ: u32 = 50;

/// cpal retries at once after an error, so one that persists would otherwise take a whole core.
const ERROR_PAUSE: Duration = Duration::from_millis(10);

/// The names that `audio://` takes on this computer, each with a description.
pub(in crate::radio) fn list() -> Vec<(String, String)> {
    let devices = cpal::default_host().devices().into_iter().flatten();
    devices.filter_map(|device| Some((device.id().ok()?.id().into(), device.to_string()))).collect()
}

/// Starts capture into `inputs` and playback from `playback`, until the streams are dropped.
pub(super) fn open(
    spec: &AudioSpec,
    inputs: &SyncSender<Input>,
    playback: &Playback,
) -> io::Result<[Stream; 2]> {
    let host = cpal::default_host();
    let capture = find(&host, &spec.input, Host::default_input_device, Device::supports_input)
        .and_then(|device| match choose(device.supported_input_configs()?, spec.rate_hz)? {
            (config, SampleFormat::I16) => capture::<i16>(&device, config, inputs),
            (config, _) => capture::<f32>(&device, config, inputs),
        })
        .map_err(|error| io::Error::other(format!("cannot record from {}: {error}", spec.input)))?;
    let play = find(&host, &spec.output, Host::default_output_device, Device::supports_output)
        .and_then(|device| match choose(device.supported_output_configs()?, spec.rate_hz)? {
            (config, SampleFormat::I16) => play::<i16>(&device, config, inputs, playback.clone()),
            (config, _) => play::<f32>(&device, config, inputs, playback.clone()),
        })
        .map_err(|error| io::Error::other(format!("cannot play to {}: {error}", spec.output)))?;
    Ok([capture, play])
}

/// By the system's id for it, or else by part of its description, as people know it on Windows.
fn find(
    host: &Host,
    name: &str,
    default: fn(&Host) -> Option<Device>,
    suits: fn(&Device) -> bool,
) -> Result<Device, cpal::Error> {
    let described = |device: &Device| device.to_string().contains(name) && suits(device);
    let device = match name {
        "default" => default(host),
        _ => (host.device_by_id(&DeviceId::new(host.id(), name)))
            .or_else(|| host.devices().ok()?.find(described)),
    };
    let missing = "no such sound card (an ALSA device of your own needs a `hint` section)";
    device.ok_or_else(|| cpal::Error::with_message(ErrorKind::DeviceNotAvailable, missing))
}

/// The fewest channels, and 16 bits if it has them.
fn choose(
    ranges: impl Iterator<Item = SupportedStreamConfigRange>,
    rate_hz: u32,
) -> Result<(StreamConfig, SampleFormat), cpal::Error> {
    let range = ranges
        .filter(|range| (range.min_sample_rate()..=range.max_sample_rate()).contains(&rate_hz))
        .filter(|range| matches!(range.sample_format(), SampleFormat::I16 | SampleFormat::F32))
        .min_by_key(|range| (range.channels(), range.sample_format() != SampleFormat::I16))
        .ok_or_else(|| {
            let advice = format!("it has no 16-bit or float audio at {rate_hz} Hz; set rate_hz");
            cpal::Error::with_message(ErrorKind::UnsupportedConfig, advice)
        })?;
    let buffer_size = match *range.buffer_size() {
        SupportedBufferSize::Range { min, max } => {
            BufferSize::Fixed((rate_hz / BUFFER_RATE_HZ).max(min).min(max))
        }
        SupportedBufferSize::Unknown => BufferSize::Default,
    };
    let config = StreamConfig { channels: range.channels(), sample_rate: rate_hz, buffer_size };
    Ok((config, range.sample_format()))
}

/// Takes the first channel: an interface is wired to one, and the other may hold only hum.
fn capture<T: SizedSample>(
    device: &Device,
    config: StreamConfig,
    inputs: &SyncSender<Input>,
) -> Result<Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let (sender, mut pacer) = (inputs.clone(), Pacer::new());
    let take = move |buffer: &[T], _: &_| {
        let first_channel = buffer.iter().step_by(config.channels.into());
        let samples: Vec<f32> = first_channel.map(|sample| sample.to_sample()).collect();
        pace(&mut pacer, samples.len(), config);
        // If the demodulator is behind, losing audio is better than blocking the card.
        let _ = sender.try_send(Input::Samples(samples));
    };
    started(device.build_input_stream(config, take, on_error(inputs.clone()), None)?)
}

fn play<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    inputs: &SyncSender<Input>,
    playback: Playback,
) -> Result<Stream, cpal::Error> {
    let (channels, mut pacer, mut mono) = (usize::from(config.channels), Pacer::new(), Vec::new());
    let give = move |buffer: &mut [T], info: &cpal::OutputCallbackInfo| {
        mono.resize(buffer.len() / channels, 0.0);
        pace(&mut pacer, mono.len(), config);
        let latency = info.timestamp().playback.duration_since(info.timestamp().callback);
        playback.fill(&mut mono, Instant::now() + latency);
        for (frame, sample) in buffer.chunks_mut(channels).zip(&mono) {
            frame.fill(sample.to_sample());
        }
    };
    started(device.build_output_stream(config, give, on_error(inputs.clone()), None)?)
}

fn started(stream: Stream) -> Result<Stream, cpal::Error> {
    stream.play().map(|()| stream)
}

fn pace(pacer: &mut Pacer, frames: usize, config: StreamConfig) {
    thread::sleep(pacer.pause(Instant::now(), frames as f64 / f64::from(config.sample_rate)));
}

/// cpal recovers from an overrun itself. If it cannot, the worker notices that no audio comes.
fn on_error(inputs: SyncSender<Input>) -> impl FnMut(cpal::Error) + Send {
    move |error| {
        use ErrorKind::{DeviceChanged, RealtimeDenied, Xrun};
        if matches!(error.kind(), Xrun | DeviceChanged | RealtimeDenied) {
            tracing::debug!(%error, "the sound card faltered");
        } else {
            let _ = inputs.try_send(Input::Failed(format!("the sound card failed: {error}")));
        }
        thread::sleep(ERROR_PAUSE);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::sync_channel;

    use super::*;

    #[test]
    fn endless_overruns_neither_spin_nor_close_the_card() {
        let (inputs, received) = sync_channel(8);
        let mut report = on_error(inputs);
        let start = Instant::now();
        (0..5).for_each(|_| report(ErrorKind::Xrun.into()));
        assert!(start.elapsed() >= 5 * ERROR_PAUSE);
        assert!(received.try_recv().is_err());

        report(ErrorKind::DeviceNotAvailable.into());
        assert!(matches!(received.try_recv(), Ok(Input::Failed(_))));
    }
}
