"""The ship side of signalk-celestial. Its modules are internal: use the command or the HTTP routes."""
