"""One module a note: `Parameters`, `Results`, `compute` and `HEADLINE`. No I/O."""
