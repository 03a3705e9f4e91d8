"""What a result assumed or left out. Only a result with no doubt at all is right to the cent."""
