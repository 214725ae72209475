"""Tables and auction files, in and out."""
