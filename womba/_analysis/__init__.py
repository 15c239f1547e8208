"""The public tables about one design: its curves, loads, checks and motion."""
