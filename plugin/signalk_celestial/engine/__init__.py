"""The process that the Signal K plugin starts: JSON-RPC on stdio, and what it publishes."""
