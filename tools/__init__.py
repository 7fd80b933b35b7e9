"""What the commands do, and the commands themselves."""
