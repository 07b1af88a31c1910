"""Questions asked of a method: audit, comparison, sensitivity and sweeps."""
