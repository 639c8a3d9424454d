"""From observations to a fix. `find.find_fix` is the way in, and shows the order of the work."""
