"""What a unit may bid, what its agreement pays, and what failing to deliver costs."""
