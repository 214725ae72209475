"""Where a desktop keeps its own documents."""
