"""The screen on which an auction is bid, in a rehearsal or live."""
