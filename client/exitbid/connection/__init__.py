"""How a desktop reaches an auction's server, in process or over HTTPS."""
