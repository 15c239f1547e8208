"""Every sentence about a design. Words are made here from data, last, and never read back."""
