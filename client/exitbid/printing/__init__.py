"""What Exitbid puts on paper: documents as plain data, and their pages."""
