//! Reads text, tables, dates and coordinates as people save them.
