"""The ship side of signalk-celestial. Its modules are internal: use the command or the HTTP routes."""

# Aboard, the package is not an installed distribution, so its metadata cannot be asked.
__version__ = "0.1.0"
