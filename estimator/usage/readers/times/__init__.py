"""Step 2: finds the rows that are readings, and when each one began and how long it lasted."""
