"""What every layer needs and none owns: memory guards, threads, progress, display."""
