//! Radio messages, their authentication and the poll schedule.
