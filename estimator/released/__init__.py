"""What keeps programs that were written against a release working."""
