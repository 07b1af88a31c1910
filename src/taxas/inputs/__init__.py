"""From users' files to validated parameters."""
