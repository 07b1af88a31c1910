"""Financial arithmetic. No I/O; formulas work on floats and on arrays."""
