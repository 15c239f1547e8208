"""The table of metrics, and a design's value of each by name."""
