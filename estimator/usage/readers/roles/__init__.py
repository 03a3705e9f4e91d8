"""Step 3: gives every column and series a role, by its numbers as well as its words."""
