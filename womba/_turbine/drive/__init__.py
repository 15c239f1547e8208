"""What sets the rotor's speed: an ideal controller or a passive load, behind one interface."""
