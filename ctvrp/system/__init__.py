"""What the machine offers: folders, signals, memory and installed versions."""
