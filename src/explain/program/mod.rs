//! Why a program is won, in the terms of its source.
