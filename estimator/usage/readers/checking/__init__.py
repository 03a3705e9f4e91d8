"""Step 4: holds the usage against what an account can draw, and against the rest of its file."""
