"""Step 1: from the bytes of an upload to tables of text cells and Green Button feeds."""
