"""The layouts of a file of meter readings, and what is done to its rows before they are stored."""
