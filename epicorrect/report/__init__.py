"""Results as people read them. Internal: use the command."""
