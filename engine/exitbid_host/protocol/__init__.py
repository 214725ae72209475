"""What desktops and the server say to each other, and how it is encoded and signed."""
