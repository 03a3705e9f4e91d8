"""What the pages of members and of the desk both show and ask: advice, charts and forms."""
