//! Games and results in other tools' formats.
