"""Making, serving and backing up a live server's folder."""
