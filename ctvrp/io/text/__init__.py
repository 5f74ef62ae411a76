"""What every format stands on: decoding, numbers as people write them, limits, messages and safe writing."""
