//! Questions about grammar files.
