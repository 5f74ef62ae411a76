"""Problems too large to count on a proof: a bound that improves for as long as the run lasts."""
