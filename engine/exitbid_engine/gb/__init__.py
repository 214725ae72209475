"""Great Britain's descending-clock Capacity Market auction."""
