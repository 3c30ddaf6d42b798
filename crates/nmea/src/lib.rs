//! Loran, GPS and AIS sentences to typed readings.
