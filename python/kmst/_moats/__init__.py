"""What `kmst.moats` returns, and its picture."""
