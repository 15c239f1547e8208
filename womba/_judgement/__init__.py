"""What is known of a design, and what was decided about it, as typed data with no words."""
