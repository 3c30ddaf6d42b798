//! Timing, blocks and carrier detection: what a live radio depends on.

use std::time::Duration;

use modem::{BadSampleRate, Baud, Demodulator, Keying, Modulator, airtime, longest_airtime};

use crate::signal::{BAUDS, Transmitter, decode, frames, noise};

/// A whole number of samples a bit at both rates.
const RATE_HZ: u32 = 9600;

fn samples_per_bit(baud: Baud) -> usize {
    (RATE_HZ / baud.bits_per_second()) as usize
}

/// Audio at that Eb/N0, and then as much noise again.
fn noisy(baud: Baud, frame: &[u8], eb_n0_db: f64, seed: usize) -> Vec<f32> {
    let modulator = Modulator::new(baud, RATE_HZ).unwrap();
    let mut audio = modulator.modulate(frame, Keying { tail: Duration::ZERO, ..Keying::default() });
    audio.resize(2 * audio.len(), 0.0);
    let rms = modulator.noise_rms(eb_n0_db);
    audio.iter().zip(noise().skip(seed)).map(|(sample, noise)| sample + rms * noise).collect()
}

#[test]
fn audio_lasts_as_long_as_its_airtime_says() {
    let keying = Keying::default();
    for baud in BAUDS {
        for frame in [vec![0; 20], vec![0xFF; 20]] {
            let samples = Modulator::new(baud, RATE_HZ).unwrap().modulate(&frame, keying).len();
            let length = Duration::from_secs(samples as u64) / RATE_HZ;
            assert_eq!(length, keying.transmission_time(&frame, baud));
            assert_eq!(length, keying.key_up + airtime(&frame, baud) + keying.tail);
            assert!(airtime(&frame, baud) <= longest_airtime(frame.len(), baud));
        }
    }
}

#[test]
fn size_of_the_blocks_changes_nothing() {
    let sent = frames(10, 36);
    for baud in BAUDS {
        let audio: Vec<_> = sent.iter().flat_map(|frame| noisy(baud, frame, 7.0, 0)).collect();
        let whole = decode(baud, RATE_HZ, &audio);
        assert!(whole.len() >= 5);
        for block in [1, 7, 5000] {
            let mut demodulator = Demodulator::new(baud, RATE_HZ).unwrap();
            let heard: Vec<_> =
                audio.chunks(block).flat_map(|each| demodulator.push(each)).collect();
            assert_eq!(heard, whole);
        }
    }
}

#[test]
fn frame_comes_out_promptly_when_strong_and_within_the_stated_delay_when_faint() {
    for (eb_n0_db, limit_bits) in [(20.0, 4), (6.5, Demodulator::DELAY_BITS)] {
        for baud in BAUDS {
            let mut demodulator = Demodulator::new(baud, RATE_HZ).unwrap();
            let mut delays = Vec::new();
            for (seed, frame) in frames(40, 30).iter().enumerate() {
                let audio = noisy(baud, frame, eb_n0_db, 101 * seed);
                let (sent, after) = audio.split_at(audio.len() / 2);
                demodulator.push(sent);
                let mut bits = after.chunks(samples_per_bit(baud));
                delays.extend(bits.position(|bit| !demodulator.push(bit).is_empty()));
            }
            assert!(
                delays.len() > 20 && delays.iter().all(|&bits| bits < limit_bits),
                "{delays:?}"
            );
        }
    }
}

#[test]
fn frame_sent_three_times_running_is_heard_three_times() {
    let frame = frames(1, 16).concat();
    for baud in BAUDS {
        let transmitter = Transmitter { flags: 2, ..Transmitter::new(baud) };
        let audio = transmitter.send(&frame).repeat(3);
        assert_eq!(decode(baud, transmitter.sample_rate_hz, &audio), vec![frame.clone(); 3]);
    }
}

#[test]
fn carrier_follows_a_transmission_within_fifty_bits() {
    for baud in BAUDS {
        for eb_n0_db in [8.0, 200.0] {
            let audio = noisy(baud, &frames(1, 36)[0], eb_n0_db, 0);
            let mut demodulator = Demodulator::new(baud, RATE_HZ).unwrap();
            let carrier_after = |bit| {
                demodulator.push(bit);
                demodulator.carrier()
            };
            let carrier: Vec<_> = audio.chunks(samples_per_bit(baud)).map(carrier_after).collect();
            let (during, after) = carrier.split_at(carrier.len() / 2);
            assert!(!during[50..].contains(&false) && !after[50..].contains(&true));
        }
    }
}

#[test]
fn samples_that_are_not_numbers_do_no_lasting_harm() {
    let sent = frames(1, 36);
    for baud in BAUDS {
        let transmitter = Transmitter::new(baud);
        let damage = [f32::NAN, f32::INFINITY, f32::MIN, 3e9, f32::MIN_POSITIVE].repeat(100);
        let audio = [damage, transmitter.send(&sent[0])].concat();
        assert_eq!(decode(baud, transmitter.sample_rate_hz, &audio), sent);
    }
}

#[test]
fn unusable_sample_rate_is_refused() {
    for rate_hz in [0, 7999, u32::MAX] {
        assert_eq!(Demodulator::new(Baud::B300, rate_hz).unwrap_err(), BadSampleRate(rate_hz));
        assert_eq!(Modulator::new(Baud::B300, rate_hz).unwrap_err(), BadSampleRate(rate_hz));
    }
}
