//! Radios, line sources and push-to-talk.
