"""The clock, the alarms and the pages that each format builds its auction screen from."""
