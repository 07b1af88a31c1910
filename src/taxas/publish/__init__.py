"""Kept for the `_config.yml` of every copy of the book, and for every notebook that was handed out."""
