"""What notebooks show: pt-BR numbers, tables, charts and the sections that all notes share."""
