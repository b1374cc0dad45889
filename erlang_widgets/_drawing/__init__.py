"""What the live charts and the matplotlib figures share. It imports no widget library."""
