//! AFSK, HDLC, AX.25 and KISS.
