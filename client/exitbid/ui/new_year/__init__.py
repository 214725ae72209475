"""The form that makes a new year's auction from its published parameters and timetable."""
